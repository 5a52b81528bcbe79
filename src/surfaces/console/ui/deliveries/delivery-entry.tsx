import type { VNode } from 'preact';
import type { Delivery } from '../../../../access/deliveries/control/delivery.reader.js';
import { ConflictRemedies } from '../accounts/conflict.js';
import { StatusBadge } from '../components/status-badge.js';
import { Time } from '../components/time.js';
import { EventTitle } from '../events/event-title.js';
import { formatTime } from '../format.js';
import { ResumeButton } from '../handlers/resume-button.js';
import { rich, t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import type { Action, Question } from '../use-action.js';
import { retried } from './retry.js';

const expected = { 404: 'That delivery has already finished.' } as const;

export function DeliveryEntry({ delivery, action }: { delivery: Delivery; action: Action }): VNode {
  const { id, kind, status, handler, attempts, lastError, codedLastError, event } = delivery;
  const { act, ask } = action;
  const retry = (): void =>
    act({
      path: `deliveries/${id}/retry`,
      done: ({ count }) => retried(count, [delivery]),
      expected,
    });
  return (
    <article class="entry delivery">
      <div class="line">
        <StatusBadge status={status === 'pending' && attempts > 0 ? 'failing' : status} />
        <strong>{handler}</strong>
        <span class="muted">
          {attempts > 0 &&
            t('{count} attempt failed.|{count} attempts failed.', { count: attempts })}{' '}
          {outlookOf(delivery)}
        </span>
      </div>
      <div class="line">
        <EventTitle event={event} kind={kind} />
        <Time at={event.receivedAt} />
      </div>
      {lastError && <pre class="inset">{fromServer(lastError, codedLastError)}</pre>}
      <div class="controls">
        {codedLastError && event.subjectId && (
          <ConflictRemedies
            handler={handler}
            userId={event.subjectId}
            conflict={codedLastError}
            ask={ask}
          />
        )}
        {delivery.paused && <ResumeButton name={handler} act={act} />}
        {/* One that has never failed is due already, or must wait its turn. */}
        {attempts > 0 && status !== 'held' && !isDue(delivery) && (
          <button onClick={retry}>{t('Retry')}</button>
        )}
        <button onClick={() => ask(skipQuestion(delivery))}>{t('Skip…')}</button>
      </div>
    </article>
  );
}

function skipQuestion({ id, kind, handler, leaver, event }: Delivery): Question {
  return {
    title: t('Skip this delivery?'),
    action: t('Skip delivery'),
    body: (
      <>
        <div class="line inset">
          <EventTitle event={event} kind={kind} />
        </div>
        <p>
          {rich(
            '{name} will never get this event, and goes on with the record’s later ones. This cannot be undone.',
            { name: <strong>{handler}</strong> },
          )}
        </p>
        {leaver && (
          <label>
            {t('This leaver may keep their access. Give the reason, for the ledger')}
            <input name="reason" required pattern=".*\S.*" maxLength={1000} />
          </label>
        )}
      </>
    ),
    onConfirm: ({ reason }) => ({
      path: `deliveries/${id}/skip`,
      payload: { reason },
      done: ({ count }) => t('{count} delivery skipped.|{count} deliveries skipped.', { count }),
      expected,
    }),
  };
}

function isDue({ nextAttemptAt }: Delivery): boolean {
  return nextAttemptAt !== null && Date.parse(nextAttemptAt) <= Date.now();
}

export function outlookOf({ registered, paused, status, nextAttemptAt }: Delivery): string {
  if (status === 'held') return t('Waits for the release of the mass removal.');
  if (!registered) return t('No replica has this handler.');
  if (status === 'failed') return t('Retry or skip it.');
  if (paused) return t('Waits until the handler is resumed.');
  if (!nextAttemptAt) return t('Waits behind an earlier delivery.');
  return t('Due at {time}.', { time: formatTime(nextAttemptAt) });
}
