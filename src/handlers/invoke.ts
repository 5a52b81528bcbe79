import type { Handler } from './handler.js';

/**
 * Calls a handler, and stops waiting when it times out or the controller is aborted. JavaScript
 * cannot end the handler itself, so the signal is how it learns to give up.
 */
export async function invoke(
  handler: Handler,
  event: object,
  context: object,
  controller = new AbortController(),
): Promise<unknown> {
  const { signal } = controller;
  const timeOut = (): void => controller.abort(new Error(`Timed out after ${handler.timeout} ms`));
  const timer = setTimeout(timeOut, handler.timeout);
  try {
    return await new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason as Error));
      Promise.resolve(handler.handle(event, context)).then(resolve, reject);
    });
  } finally {
    clearTimeout(timer);
  }
}
