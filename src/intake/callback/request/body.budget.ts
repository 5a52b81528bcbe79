import type { ServerResponse } from 'node:http';
import { HintedError } from '../../../protocol/hinted.error.js';

/** Of large bodies between their first byte and their answer. Each is copied several times on its way. */
const BUDGET_BYTES = 8 * 2 ** 20;
const MAX_WAIT_MS = 4000;

/** Bounds the memory of large requests by making them take turns. Meanwhile their bytes stay unread. */
export class BodyBudget {
  private used = 0;
  private readonly waiting = new Set<() => boolean>();

  /** Resolves when the body may be read. Its share is given back when the response ends. */
  admit(bytes: number, response: ServerResponse): Promise<void> {
    return new Promise<void>((resolve, reject) => {
      const enter = (): boolean => {
        if (this.used > 0 && this.used + bytes > BUDGET_BYTES) return false;
        clearTimeout(timer);
        if (!response.closed) {
          this.used += bytes;
          response.once('close', () => this.leave(bytes));
        }
        resolve();
        return true;
      };
      const timer = setTimeout(() => {
        this.waiting.delete(enter);
        reject(
          new HintedError('500', 'The receiver is busy, try again later', {
            code: 'tooManyLargeBodies',
          }),
        );
      }, MAX_WAIT_MS);
      if (!enter()) this.waiting.add(enter);
    });
  }

  private leave(bytes: number): void {
    this.used -= bytes;
    for (const enter of this.waiting) {
      if (!enter()) return;
      this.waiting.delete(enter);
    }
  }
}
