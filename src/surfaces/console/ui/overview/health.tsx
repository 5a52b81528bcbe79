import type { VNode } from 'preact';
import { keyOf } from '../../../../operations/concerns/concern.js';
import type { Page } from '../../../../platform/database/page.js';
import type { Refusal } from '../../../../records/refusals/stored-refusals.js';
import type { Overview } from '../../../api/overview/overview.interface.js';
import { Notice } from '../components/notice.js';
import { formatTime } from '../format.js';
import { t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import { OpenRevocations, useRevocations } from '../leavers/open-revocations.js';
import { linkTo } from '../route.js';
import type { Action } from '../use-action.js';
import { useResource } from '../use-resource.js';
import { ConcernNotice } from './concerns.js';
import { lastAcceptedAt } from './refusals.js';

/** What needs a person, or else how far it is known that all is well. */
export function Health({ overview, action }: { overview: Overview; action: Action }): VNode {
  const { concerns, lastEventAt, lastUrlCheckAt, users } = overview;
  // A request without the token is no concern, since anyone can send one. Nor is one that names nobody,
  // once a later callback is accepted. But all is not well while either is open.
  const refusals = useResource<Page<Refusal>>('refusals?resolved=false&limit=1').data?.items;
  const refusal = refusals?.[0];
  // An open revocation is no concern until its deadline, but all is not well before that either.
  const revocations = useRevocations();
  const isToldOfLeavers = concerns.some(
    ({ kind }) => kind === 'leaver-overdue' || kind === 'mass-removal',
  );
  const isInUse = Boolean(lastEventAt ?? lastUrlCheckAt) || users > 0;
  return (
    <div class="concerns">
      {concerns.map((concern) => (
        <ConcernNotice key={keyOf(concern)} concern={concern} overview={overview} action={action} />
      ))}
      {revocations === 'open' && !isToldOfLeavers && <OpenRevocations />}
      {refusal && !concerns.some(({ kind }) => kind === 'callback-refused') && (
        <OpenRefusal refusal={refusal} overview={overview} />
      )}
      {concerns.length === 0 && refusals?.length === 0 && revocations === 'ended' && isInUse && (
        <AllWell overview={overview} />
      )}
    </div>
  );
}

function OpenRefusal({ refusal, overview }: { refusal: Refusal; overview: Overview }): VNode {
  const { at, hint, codedHint } = refusal;
  return at > lastAcceptedAt(overview) ? (
    <Notice
      tone="warn"
      title={t('The last callback was refused, and none has been accepted since.')}
    >
      {hint && fromServer(hint, codedHint)}
    </Notice>
  ) : (
    <Notice tone="info" title={t('Some refused callbacks are unresolved.')}>
      {t('Each is listed below, with what to do.')}
    </Notice>
  );
}

function AllWell({ overview }: { overview: Overview }): VNode {
  const { pendingDeliveries: count } = overview;
  const { equalAt, configured } = overview.reconciliation;
  return (
    <>
      <Notice tone="good" title={t('Nothing needs a person.')}>
        {count === 0 ? (
          t('No delivery is waiting.')
        ) : (
          <a href={linkTo('deliveries')}>
            {t('{count} delivery pending.|{count} deliveries pending.', { count })}
          </a>
        )}
      </Notice>
      {equalAt ? (
        <Notice tone="good">
          {t('The directory last matched OneAccess in a comparison on {time}.', {
            time: formatTime(equalAt),
          })}
        </Notice>
      ) : (
        <Notice tone="info" title={t('The directory has never been compared with OneAccess.')}>
          <a href={linkTo('reconciliation')}>{configured ? t('Compare now') : t('Set that up')}</a>
        </Notice>
      )}
    </>
  );
}
