import type { VNode } from 'preact';
import type { Delivery } from '../../../../access/deliveries/control/delivery.reader.js';
import type { Leaver, Revocation } from '../../../../access/leavers/leaver.reader.js';
import { Badge } from '../components/badge.js';
import { StatusBadge } from '../components/status-badge.js';
import { Time } from '../components/time.js';
import { SOURCE_LABELS } from '../events/event-title.js';
import { formatTime } from '../format.js';
import { rich, t } from '../language/language.js';
import { linkTo } from '../route.js';
import { LeaverEntry } from './leaver-entry.js';

interface Props {
  leaver: Leaver;
  /** The open ones of everyone on the page. */
  deliveries: readonly Delivery[];
}

/** A leaver, and what each handler has done about them. */
export function LedgerEntry({ leaver, deliveries }: Props): VNode {
  // What fails may be an earlier event of theirs, which the leaving waits for.
  const errorIn = (name: string): string | undefined =>
    deliveries.find(
      ({ handler, event, lastError }) =>
        handler === name && event.subjectId === leaver.userId && lastError,
    )?.lastError ?? undefined;
  return (
    <LeaverEntry leaver={leaver} note={t(SOURCE_LABELS[leaver.source])}>
      {(leaver.returnedAt ?? leaver.usernameTaken) && (
        <div class="line">
          {leaver.returnedAt && (
            <Badge tone="info">
              {t('Active again on {time}', { time: formatTime(leaver.returnedAt) })}
            </Badge>
          )}
          {leaver.usernameTaken && (
            <Badge tone="info">{t('An active user has this username')}</Badge>
          )}
          <span class="muted">{t('So an open account with this username may be legitimate.')}</span>
        </div>
      )}
      {leaver.revocations.map((revocation) => lineOf(revocation, errorIn(revocation.handler)))}
      {leaver.revocations.length === 0 && (
        <p class="muted">{t('No handler subscribed to this event when they left.')}</p>
      )}
    </LeaverEntry>
  );
}

function lineOf(revocation: Revocation, error?: string): VNode {
  const { handler, status, at, account, verifiedAt, closedAgainAt, reason } = revocation;
  const isOpen = status === 'pending' || status === 'failed' || status === 'held';
  const note = isOpen ? error : reason;
  return (
    <div key={handler} class="line">
      <StatusBadge status={status === 'pending' && error ? 'failing' : status} />
      {isOpen ? <a href={linkTo('deliveries', { handler, status })}>{handler}</a> : handler}
      {note && <bdi class="muted">{note}</bdi>}
      {verifiedAt && (
        <span class="muted">
          {rich(
            account
              ? 'The account {account} was confirmed closed on {time}.'
              : 'No open account was found on {time}.',
            { account: <bdi class="name">{account}</bdi>, time: formatTime(verifiedAt) },
          )}
        </span>
      )}
      {closedAgainAt && (
        <Badge tone="warn">
          {t('Found open, and closed again on {time}', { time: formatTime(closedAgainAt) })}
        </Badge>
      )}
      {at && <Time at={at} />}
    </div>
  );
}
