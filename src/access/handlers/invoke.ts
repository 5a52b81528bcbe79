import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { fromEvent, isObservable, lastValueFrom, takeUntil } from 'rxjs';
import { messageOf } from '../../platform/common/errors.js';
import type { Handler } from './handler.js';

export interface Invocation {
  controller?: AbortController;
  /** Takes secrets out of what the handler throws once nothing waits for it. */
  redact?: (text: string) => string;
  /** Asks for a moment's watch after the handler's return, and is called as that begins. */
  onReturn?: () => void;
}

/** Follows a call into its timers and callbacks, with what takes an error that they throw. */
const calls = new AsyncLocalStorage<(error: unknown) => void>();

/**
 * For the process's `uncaughtException` and `unhandledRejection`: gives the error to the handler
 * call that it came from. False if it came from none.
 */
export function blameHandler(error: unknown): boolean {
  const blame = calls.getStore();
  blame?.(error);
  return blame !== undefined;
}

/**
 * Runs a handler's code, and stops waiting when it times out or the controller is aborted. JavaScript
 * cannot end the handler itself, so the signal is how it learns to give up.
 */
export async function invoke<T>(
  handler: Pick<Handler, 'logger' | 'timeout'>,
  work: () => T | Promise<T>,
  { controller = new AbortController(), redact = String, onReturn }: Invocation,
): Promise<T> {
  const { signal } = controller;
  signal.throwIfAborted();
  let isOver = false;
  const blame = (error: unknown): void => {
    if (!isOver) controller.abort(error);
    else {
      const cause = redact(messageOf(error));
      handler.logger.error({ message: 'The handler threw after its call had ended', cause });
    }
  };
  const timeOut = (): void => controller.abort(new Error(`Timed out after ${handler.timeout} ms`));
  const timer = setTimeout(timeOut, handler.timeout);
  let onAbort = (): void => undefined;
  try {
    const result = (await new Promise<unknown>((resolve, reject) => {
      onAbort = () => reject(signal.reason as Error);
      signal.addEventListener('abort', onAbort);
      calls.run(blame, runToEnd, work, signal).then(resolve, reject);
    })) as T;
    if (!onReturn) return result;
    clearTimeout(timer);
    onReturn();
    // Work that it put off without awaiting, as with a bare setTimeout, can still fail the call.
    await sleep();
    signal.throwIfAborted();
    return result;
  } finally {
    isOver = true;
    signal.removeEventListener('abort', onAbort);
    clearTimeout(timer);
  }
}

async function runToEnd(work: () => unknown, signal: AbortSignal): Promise<unknown> {
  const result = await work();
  if (!isObservable(result) || signal.aborted) return result;
  const untilAborted = result.pipe(takeUntil(fromEvent(signal, 'abort')));
  return lastValueFrom(untilAborted, { defaultValue: undefined });
}
