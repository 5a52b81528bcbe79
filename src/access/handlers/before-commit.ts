import { messageOf } from '../../platform/common/errors.js';
import { isObject } from '../../platform/common/json.js';
import { excerpt, isStorable } from '../../platform/common/text.js';
import { lendManager } from '../../platform/database/lend-manager.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { HintedError } from '../../protocol/hinted.error.js';
import { OneAccessError, REFUSAL_CODES } from '../../protocol/oneaccess.error.js';
import { MAX_ID_LENGTH } from '../../records/directory/records.js';
import type { EventDraft } from '../../records/journal/event.js';
import type { BeforeCommitContext } from './handler.interface.js';
import type { Handler } from './handler.js';
import { invoke } from './invoke.js';

/**
 * Runs one before-commit handler and returns what it returned. Every failure becomes a refusal.
 *
 * @param redact Takes the event's secrets out of a text, since a handler's error may quote them.
 */
export async function runBeforeCommit(
  handler: Handler,
  event: EventDraft,
  transaction: Transaction,
  redact: (text: string) => string,
): Promise<unknown> {
  let rejection: OneAccessError | undefined;
  const reject: BeforeCommitContext['reject'] = (code, message) => {
    rejection = new OneAccessError(code, message);
    throw rejection;
  };
  try {
    return await lendManager(transaction, async (manager) => {
      const context: BeforeCommitContext = { manager, reject, logger: handler.logger };
      // A copy, so that nothing the handler does to the event is stored.
      const copy = structuredClone(event);
      const result = await invoke(handler, () => handler.handle?.(copy, context), { redact });
      // A rejection stands even if the handler's own catch block swallowed it.
      if (rejection) throw rejection;
      return result;
    });
  } catch (thrown) {
    const error = rejection ?? thrown;
    const text = excerpt(redact(messageOf(error)), 1000);
    if (!(error instanceof OneAccessError)) throw failure(handler, text);
    // JavaScript may pass a number, or a code such as 200 that would claim the event was stored.
    const code = REFUSAL_CODES.find((known) => Number(known) === Number(error.code));
    if (!code)
      throw failure(handler, `it rejected with a code other than ${REFUSAL_CODES.join(', ')}`);
    throw new HintedError(code, text, { code: 'handlerRejected', handler: handler.name });
  }
}

/** The id in a handler's result, if it chose one. */
export function chosenId(handler: Handler, result: unknown): string | undefined {
  if (!isObject(result) || result.id === undefined) return undefined;
  const { id } = result;
  if (typeof id === 'bigint' || (typeof id === 'number' && Number.isSafeInteger(id))) {
    return String(id);
  }
  if (typeof id === 'string' && id && id.length <= MAX_ID_LENGTH && isStorable(id)) return id;
  throw failure(handler, `its id must be an integer, or text of 1 to ${MAX_ID_LENGTH} characters`);
}

/** A handler's result as the reply to a type that it took on: text as it is, the rest as JSON. */
export function replyText(handler: Handler, result: unknown): string | null {
  if (result === undefined || result === null) return null;
  if (typeof result !== 'string') return JSON.stringify(result);
  if (isStorable(result)) return result;
  throw failure(handler, 'its reply has a NUL or a lone surrogate');
}

function failure({ name }: Handler, cause: string): OneAccessError {
  return new HintedError('500', 'A handler failed', {
    code: 'handlerFailed',
    handler: name,
    cause,
  });
}
