import type { VNode } from 'preact';
import type { Delivery } from '../../../../access/deliveries/control/delivery.reader.js';
import type { Leaver } from '../../../../access/leavers/leaver.reader.js';
import { Badge } from '../components/badge.js';
import { SOURCE_LABELS } from '../events/event-title.js';
import { formatTime } from '../format.js';
import { t } from '../language/language.js';
import type { Action } from '../use-action.js';
import { LeaverEntry } from './leaver-entry.js';
import { RevocationLine } from './revocation-line.js';

interface Props {
  leaver: Leaver;
  /** The open ones of everyone on the page. */
  deliveries: readonly Delivery[];
  act: Action['act'];
}

/** A leaver, and what each handler has done about them. */
export function LedgerEntry({ leaver, deliveries, act }: Props): VNode {
  const { userId, returnedAt, isActiveAgain, usernameTaken, revocations } = leaver;
  const theirs = deliveries.filter(({ event }) => event.subjectId === userId);
  return (
    <LeaverEntry leaver={leaver} note={t(SOURCE_LABELS[leaver.source])}>
      {(returnedAt ?? usernameTaken) && (
        <div class="line">
          {returnedAt && (
            <Badge tone={isActiveAgain ? 'info' : 'plain'}>
              {t(isActiveAgain ? 'Active again on {time}' : 'Back on {time}, and has left again', {
                time: formatTime(returnedAt),
              })}
            </Badge>
          )}
          {usernameTaken && <Badge tone="info">{t('An active user has this username')}</Badge>}
          {(isActiveAgain || usernameTaken) && (
            <span class="muted">
              {t('So an open account with this username may be legitimate.')}
            </span>
          )}
        </div>
      )}
      {revocations.map((revocation) => (
        <RevocationLine
          key={revocation.handler}
          revocation={revocation}
          act={act}
          deliveries={theirs.filter(({ handler }) => handler === revocation.handler)}
        />
      ))}
      {revocations.length === 0 && (
        <p class="muted">{t('No handler subscribed to this event when they left.')}</p>
      )}
    </LeaverEntry>
  );
}
