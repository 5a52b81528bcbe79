import { CodedError, codedMessageOf, stackOf } from '../../../platform/common/errors.js';
import { inWords } from '../../../platform/common/messages/message.js';
import type { Handler } from '../../handlers/handler.js';
import type { DeliveryEntity } from '../queue/delivery.entity.js';
import type { Progress } from '../queue/transitions.js';

export const JITTER = 0.2;

/** What becomes of a delivery whose attempt has failed. It also writes the log's line. */
export function afterFailure(
  { logger }: Handler,
  delivery: DeliveryEntity,
  thrown: unknown,
  retrySchedule: readonly number[],
): Progress {
  const attempts = delivery.attempts + 1;
  const lastError = codedMessageOf(thrown);
  const facts = {
    delivery: delivery.id,
    attempt: attempts,
    cause: inWords(lastError),
    stack: thrown instanceof CodedError ? undefined : stackOf(thrown),
  };
  const wait = retrySchedule[delivery.attempts - delivery.earlyAttempts];
  if (wait === undefined) {
    logger.error({ message: 'Delivery failed and waits for an operator', ...facts });
    return { status: 'failed', attempts, deaths: 0, dueAt: null, lastError };
  }
  logger.warn({ message: 'Delivery will be retried', ...facts });
  const dueAt = Date.now() + Math.round(wait * (1 + JITTER * Math.random()));
  return { status: 'pending', attempts, deaths: 0, dueAt, lastError };
}

/** It stays a suspect, so that an operator's retry can cost one more death and not three. */
export function afterDeaths(handler: Handler, delivery: DeliveryEntity): Progress {
  const cause = new CodedError({ code: 'processDied' });
  return { ...afterFailure(handler, delivery, cause, []), deaths: 1 };
}

/** The target has paused itself, and a pause costs no attempt. */
export function afterPause(
  { logger }: Handler,
  { deaths }: DeliveryEntity,
  { message, coded }: CodedError,
): Partial<Progress> {
  logger.error({ message: 'Paused until an operator resumes it', cause: message });
  return { deaths, lastError: coded };
}
