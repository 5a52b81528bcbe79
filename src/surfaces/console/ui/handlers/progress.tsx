import type { VNode } from 'preact';
import type { LeftOutReason } from '../../../../access/deliveries/queue/run.entity.js';
import type {
  BackfillProgress,
  HandlerStatus,
} from '../../../../access/deliveries/control/handler.reader.js';
import type { Message } from '../language/chinese.js';
import { rich, t } from '../language/language.js';

const REASONS: Record<LeftOutReason, Message> = {
  active: '{count} left out: active again.',
  usernameTaken: '{count} left out: the username now belongs to an active user.',
  held: '{count} left out: held in a mass removal.',
  notSelected: '{count} left out: the handler does not subscribe to their event.',
};

function Progress({ text, progress }: { text: Message; progress: BackfillProgress }): VNode {
  const { done, skipped, total, running } = progress;
  return (
    <label class="line muted">
      {t(text, { done, total })}
      {skipped > 0 && <span>{t('{count} skipped', { count: skipped })}</span>}
      {running && <progress value={done + skipped} max={total} />}
    </label>
  );
}

export function BackfillState({
  backfill,
}: {
  backfill: NonNullable<HandlerStatus['backfill']>;
}): VNode {
  const { stuckOrganizations: count } = backfill;
  return (
    <>
      <Progress text="Backfill: {done} of {total}" progress={backfill} />
      {count > 0 && (
        <p>
          {t(
            'The backfill waits for {count} organization whose delivery has failed. Retry or skip it.|The backfill waits for {count} organizations whose deliveries have failed. Retry or skip them.',
            { count },
          )}
        </p>
      )}
    </>
  );
}

export function ReplayProgress({
  name,
  replay,
}: {
  name: string;
  replay: NonNullable<HandlerStatus['replay']>;
}): VNode {
  const leftOut = Object.entries(replay.leftOut) as [LeftOutReason, number][];
  const command = <code>backfill {name} --leavers --dry-run</code>;
  return (
    <>
      <Progress text="Replay of leavers: {done} of {total}" progress={replay} />
      {leftOut.length > 0 && (
        <ul class="inset muted">
          {leftOut.map(([reason, count]) => (
            <li key={reason}>{t(REASONS[reason], { count })}</li>
          ))}
          <li>
            {rich('The command {command} names those who would be left out now.', { command })}
          </li>
        </ul>
      )}
    </>
  );
}
