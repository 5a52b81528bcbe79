import type { VNode } from 'preact';
import type { Overview } from '../../../api/overview/overview.interface.js';
import {
  type Concern,
  type ConcernKind,
  wordsOf,
} from '../../../../operations/concerns/concern.js';
import type { Page } from '../../../../platform/database/page.js';
import type { Refusal } from '../../../../records/refusals/refusal.store.js';
import { Notice } from '../components/notice.js';
import { RetryButton } from '../deliveries/retry.js';
import { formatTime } from '../format.js';
import { useHandlers } from '../handlers/use-handlers.js';
import { language, rich, t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import { linkTo, VIEWS, type View } from '../route.js';
import type { Action } from '../use-action.js';
import { useResource } from '../use-resource.js';
import { RefusalSubject, subjectOf } from './refusal-subject.js';

const NAMES_SHOWN = 5;

/** The concerns that are about deliveries, with the status of those. */
const STATUSES: Partial<Record<ConcernKind, string>> = {
  'delivery-failed': 'failed',
  'handler-failing': 'failing',
};

/** A concern, with the names and the causes that a chat group is not told. */
export function ConcernNotice({
  concern,
  overview,
  act,
}: {
  concern: Concern;
  overview: Overview;
  act: Action['act'];
}): VNode {
  const { kind, severity, since, handler } = concern;
  const { error, codedError, configured } = overview.reconciliation;
  const { message, advice } = wordsOf(concern, language === 'en' ? 'en' : 'zh', configured);
  return (
    <Notice
      tone={severity === 'critical' ? 'bad' : 'warn'}
      title={message}
      action={Object.hasOwn(STATUSES, kind) && <Retry name={handler} act={act} />}
    >
      {kind === 'reconciliation-failed' ? fromServer(error ?? '', codedError) : advice}{' '}
      {kind === 'callback-refused' ? <RefusedPeople /> : <PageLink concern={concern} />}{' '}
      {since && <span class="muted">{t('Since {time}', { time: formatTime(since) })}</span>}
    </Notice>
  );
}

function Retry({ name, act }: { name: string | null; act: Action['act'] }): VNode | null {
  const handler = useHandlers().find((other) => other.name === name);
  return handler ? <RetryButton handler={handler} act={act} /> : null;
}

function PageLink({ concern: { kind, page } }: { concern: Concern }): VNode | null {
  if (!page || !Object.hasOwn(VIEWS, page)) return null;
  const view = page as View;
  return (
    <a href={linkTo(view, { status: STATUSES[kind] })}>
      {t('Go to {view}', { view: t(VIEWS[view]) })}
    </a>
  );
}

function RefusedPeople(): VNode | null {
  const refusals =
    useResource<Page<Refusal>>('refusals?resolved=false&limit=250').data?.items ?? [];
  const people = [
    ...new Map(refusals.filter(subjectOf).map((one) => [subjectOf(one), one])).values(),
  ];
  if (people.length === 0) return null;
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
  return <>{rich('This affects {names}', { names })}</>;
}
