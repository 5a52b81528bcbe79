import { InputError, messageOf } from '../common/errors.js';
import { time } from './parsers.js';

/** From `since` up to `until`, which is left out. */
export interface Period {
  since?: string;
  until?: string;
}

/**
 * Turns the times that a person has typed into those that `toISOString()` writes.
 *
 * @param prefix What the two names begin with where they were typed.
 */
export function readPeriod(typed: Period, timeZone: string | undefined, prefix = ''): Period {
  const [since, until] = (['since', 'until'] as const).map((name) => {
    try {
      return typed[name] === undefined ? undefined : time(typed[name], timeZone);
    } catch (error) {
      throw new InputError([`${prefix}${name} ${messageOf(error)}`]);
    }
  });
  if (since && until && since >= until) {
    throw new InputError([
      `${prefix}since must be before ${prefix}until, which is the first moment that is left out. For one day, give the next day there.`,
    ]);
  }
  return { since, until };
}
