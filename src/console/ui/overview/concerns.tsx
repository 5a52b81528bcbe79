import type { VNode } from 'preact';
import type { Overview } from '../../../api/overview.interface.js';
import type { HandlerStatus } from '../../../deliveries/handler.control.js';
import type { Refusal } from '../../../journal/refusal.store.js';
import { Notice } from '../components/notice.js';
import { rich, t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import { linkTo } from '../route.js';
import { RefusalSubject, subjectOf } from './refusal-subject.js';

const NAMES_SHOWN = 5;

/**
 * A notice for each thing that needs a person, those about access first.
 *
 * @param refusals The unresolved ones, newest first.
 */
export function concernsOf(
  overview: Overview,
  refusals: Refusal[],
  handlers: HandlerStatus[],
): VNode[] {
  const { failedDeliveries, lastEventAt, lastUrlCheckAt, lastUncheckedSignatureAt } = overview;
  const { open, error } = overview.reconciliation;
  const people = [
    ...new Map(refusals.filter(subjectOf).map((one) => [subjectOf(one), one])).values(),
  ];
  const [newest] = refusals;
  const isRefusing =
    newest && [lastEventAt, lastUrlCheckAt].every((time) => !time || time <= newest.at);
  const names = (
    <span class="references">
      {people.slice(0, NAMES_SHOWN).map((refusal) => (
        <span key={refusal.id}>
          <RefusalSubject refusal={refusal} />
        </span>
      ))}
      {people.length > NAMES_SHOWN && <span>{t('and more')}</span>}
    </span>
  );
  return [
    open > 0 && (
      <Notice
        key="open"
        tone="bad"
        title={t(
          '{count} difference from OneAccess is open.|{count} differences from OneAccess are open.',
          { count: open },
        )}
      >
        <a href={linkTo('reconciliation')}>{t('See who is affected')}</a>
      </Notice>
    ),
    people.length > 0 && (
      <Notice key="people" tone="bad" title={t('A refused change has not been made up for.')}>
        {rich('Retry it in OneAccess for {names}', { names })}
      </Notice>
    ),
    failedDeliveries > 0 && (
      <Notice
        key="failed"
        tone="bad"
        title={t('{count} delivery failed.|{count} deliveries failed.', {
          count: failedDeliveries,
        })}
      >
        {rich('No more attempts are made until you {link}.', {
          link: <a href={linkTo('deliveries', { status: 'failed' })}>{t('retry or skip')}</a>,
        })}
      </Notice>
    ),
    ...handlers.map(
      ({ name, paused }) =>
        paused && (
          <Notice
            key={`paused ${name}`}
            tone="warn"
            title={t('The handler {name} is paused.', { name })}
          >
            {rich('Its deliveries gather until you {link}.', {
              link: <a href={linkTo('handlers')}>{t('resume it')}</a>,
            })}
          </Notice>
        ),
    ),
    isRefusing && (
      <Notice key="refusing" tone="warn" title={t('The latest callback was refused.')}>
        {fromServer(newest.hint ?? newest.cause)}
      </Notice>
    ),
    lastUncheckedSignatureAt && (
      <Notice
        key="signed"
        tone="warn"
        title={t('Callbacks are signed, but signatures are not checked.')}
      >
        {t(
          'Set ONEACCESS_SIGNATURE_KEY to the signature key. Under Compose, put a key with a $ in single quotes.',
        )}
      </Notice>
    ),
    error && (
      <Notice key="error" tone="warn" title={t('The last comparison did not succeed.')}>
        {fromServer(error)}
      </Notice>
    ),
  ].filter((notice): notice is VNode => Boolean(notice));
}
