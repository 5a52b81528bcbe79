import type { VNode } from 'preact';
import type { Delivery } from '../../../../access/deliveries/control/delivery.reader.js';
import type { Revocation } from '../../../../access/leavers/leaver.reader.js';
import { Badge } from '../components/badge.js';
import { StatusBadge } from '../components/status-badge.js';
import { Time } from '../components/time.js';
import { outlookOf } from '../deliveries/delivery-entry.js';
import { formatTime } from '../format.js';
import { ResumeButton } from '../handlers/resume-button.js';
import type { Message } from '../language/chinese.js';
import { rich, t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import { linkTo } from '../route.js';
import type { Action } from '../use-action.js';

interface Props {
  revocation: Revocation;
  /** The leaver's open ones to this handler. What fails may be an earlier event, which the leaving waits for. */
  deliveries: readonly Delivery[];
  act: Action['act'];
}

/** What one handler has done about a leaver. */
export function RevocationLine({ revocation, deliveries, act }: Props): VNode {
  const { handler, status, at, account, verifiedAt, closedAgainAt, reason } = revocation;
  const isQueued = status === 'pending' || status === 'failed' || status === 'held';
  // One that only waits for the system has an error too, which says why, but no failed attempt.
  const failing = deliveries.find(({ attempts }) => attempts > 0);
  const { lastError, codedLastError } = failing ?? deliveries.find((one) => one.lastError) ?? {};
  const error = lastError && fromServer(lastError, codedLastError);
  const stopped = deliveries.find(
    (one) => one.status === 'pending' && (one.paused || !one.registered),
  );
  const note = isQueued || status === 'reopened' ? error : reason;
  return (
    <div class="line">
      <StatusBadge status={status === 'pending' && failing ? 'failing' : status} />
      {isQueued ? <a href={linkTo('deliveries', { handler, status })}>{handler}</a> : handler}
      {status === 'reopened' && <Remedy handler={handler} hasDelivery={deliveries.length > 0} />}
      {stopped && <span class="muted">{outlookOf(stopped)}</span>}
      {stopped?.paused && <ResumeButton name={handler} act={act} />}
      {note && <bdi class="muted">{note}</bdi>}
      {verifiedAt && (
        <span class="muted">
          {rich(verificationOf(revocation), {
            account: <bdi class="name">{account}</bdi>,
            time: formatTime(verifiedAt),
          })}
        </span>
      )}
      {closedAgainAt && status === 'done' && (
        <Badge tone="warn">
          {t('Found open, and closed again on {time}', { time: formatTime(closedAgainAt) })}
        </Badge>
      )}
      {at && <Time at={at} />}
    </div>
  );
}

function Remedy({ handler, hasDelivery }: { handler: string; hasDelivery: boolean }): VNode {
  return hasDelivery ? (
    <a href={linkTo('deliveries', { handler })}>{t('See the delivery that is to close it')}</a>
  ) : (
    <a href={linkTo('handlers')}>{t('To close it, follow the advice in the review')}</a>
  );
}

/** Only a revocation that is done may say "confirmed closed". */
function verificationOf({ status, account, accountErased }: Revocation): Message {
  // One that was verified comes to these statuses only by being found open.
  if (status === 'reopened' || status === 'skipped' || status === 'returned') {
    return account
      ? 'The account {account} has been found open since the check on {time}.'
      : 'An account has been found open since the check on {time}.';
  }
  if (status === 'done' && account) return 'The account {account} was confirmed closed on {time}.';
  return status === 'done' && accountErased
    ? 'The account, whose name is erased, was confirmed closed on {time}.'
    : 'No open account was found on {time}.';
}
