import { messageOf } from '../../../platform/common/errors.js';
import { printable } from '../../../platform/common/text.js';
import { OneAccessError } from '../../../protocol/oneaccess.error.js';

interface Step {
  name: string;
  status: 'ok' | 'failed' | 'skipped';
  detail?: string;
  hint?: string;
}

/** The steps of `check` or `diagnose`: a line as each ends, or one JSON object after the last. */
export class Report {
  private readonly steps: Step[] = [];

  constructor(private readonly json = false) {}

  /**
   * Runs a step, which fails by throwing. Undefined if it did.
   *
   * @param describe Adds a remark to a step that passed.
   */
  async step<T>(
    name: string,
    work: () => T | Promise<T>,
    describe?: (result: T) => string | undefined,
  ): Promise<T | undefined> {
    try {
      const result = await work();
      this.add({ name, status: 'ok', detail: describe?.(result) });
      return result;
    } catch (error) {
      const hint = error instanceof OneAccessError ? error.hint : undefined;
      this.add({ name, status: 'failed', detail: messageOf(error), hint });
      return undefined;
    }
  }

  skip(name: string, reason: string): void {
    this.add({ name, status: 'skipped', detail: reason });
  }

  /** Returns the exit status. */
  finish(extra: object = {}): number {
    const ok = this.steps.every(({ status }) => status !== 'failed');
    if (this.json) console.log(JSON.stringify({ ok, steps: this.steps, ...extra }));
    return ok ? 0 : 1;
  }

  private add(step: Step): void {
    this.steps.push(step);
    if (this.json) return;
    const { name, status, detail, hint } = step;
    const label = (status === 'failed' ? 'FAILED' : status).padEnd(8);
    console.log(printable(`${label}${name}${detail ? `: ${detail}` : ''}`));
    if (hint) console.log(printable(`${' '.repeat(8)}${hint}`));
  }
}
