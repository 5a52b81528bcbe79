import type { HandlerStatus } from '../../../access/deliveries/control/handler.reader.js';
import { counted, printable, shellWord } from '../../../platform/common/text.js';

/** A handler's state and backlog, and below that whatever holds it up. */
export function describeHandler(handler: HandlerStatus): string {
  const { name, phase, pending, failing, failed, held, lastError, backfill } = handler;
  if (phase === 'before-commit') return printable(`${name}: before commit`);
  const details = [
    whyStopped(handler),
    lastError && `Last error: ${lastError}`,
    backfill && backfill.done < backfill.total && describeBackfill(backfill),
  ];
  return [
    `${name}: ${stateOf(handler)}. ${pending} pending (${failing} failing), ${failed} failed, ${held} held.`,
    ...details.flatMap((detail) => (detail ? `  ${detail}` : [])),
  ]
    .map(printable)
    .join('\n');
}

/** Undefined if nothing keeps the service from delivering to it. */
export function whyStopped({
  name,
  registered,
  pausedReason,
  heldUntil,
}: HandlerStatus): string | undefined {
  if (!registered) return 'No replica has it, so nothing is delivered until it is deployed again.';
  if (pausedReason)
    return `${pausedReason}. Nothing is delivered until you run: resume ${shellWord(name)}`;
  return heldUntil
    ? `Its system is failing or busy, so the next call is at ${heldUntil}.`
    : undefined;
}

function stateOf({ registered, paused, failing, failed }: HandlerStatus): string {
  if (!registered) return 'missing';
  if (paused) return 'paused';
  return failing + failed > 0 ? 'failing' : 'ready';
}

function describeBackfill(backfill: NonNullable<HandlerStatus['backfill']>): string {
  const { done, total, skipped, stuckOrganizations } = backfill;
  const wait = ` Users are waiting for ${counted(stuckOrganizations, 'organization')} whose delivery is failing.`;
  return `Backfill: ${done} of ${total} done, and ${skipped} skipped.${stuckOrganizations > 0 ? wait : ''}`;
}
