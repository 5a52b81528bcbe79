/** That long before now, in the form in which times are stored and compared. */
export function ago(milliseconds: number): string {
  return new Date(Date.now() - milliseconds).toISOString();
}

/** How far the clocks of two replicas may differ, or one be corrected, without being taken for wrong. */
export const CLOCK_SLACK_MS = 60_000;

/**
 * Whether a wait is over that began at a stored time. One that began in the future is, since the
 * clock was fast then, and how long it has lasted cannot be known.
 */
export function hasElapsed(milliseconds: number, since: number): boolean {
  const elapsed = Date.now() - since;
  return elapsed >= milliseconds || elapsed < -CLOCK_SLACK_MS;
}

export function isTimeZone(name: string): boolean {
  try {
    return Number.isFinite(offsetAt(Date.now(), name));
  } catch {
    return false;
  }
}

/** A date whose UTC fields are what a clock in the zone shows at that time. */
export function toWallClock(time: string, timeZone = 'UTC'): Date {
  const instant = Date.parse(time);
  return new Date(instant + offsetAt(instant, timeZone));
}

/** The other way. Of a time that the clocks show twice, or skip, it takes one of the two readings. */
export function fromWallClock(shown: Date, timeZone = 'UTC'): Date {
  const guess = shown.getTime() - offsetAt(shown.getTime(), timeZone);
  return new Date(shown.getTime() - offsetAt(guess, timeZone));
}

/** Such as `2026-01-31 09:00 Asia/Shanghai`. */
export function readableTime(time: string, timeZone = 'UTC'): string {
  const shown = toWallClock(time, timeZone).toISOString();
  return `${shown.slice(0, 16).replace('T', ' ')} ${timeZone}`;
}

/** A format takes far longer to make than to use. */
const offsetFormats = new Map<string, Intl.DateTimeFormat>();

/** How many milliseconds the zone is ahead of UTC. */
function offsetAt(instant: number, timeZone: string): number {
  const format =
    offsetFormats.get(timeZone) ??
    new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  offsetFormats.set(timeZone, format);
  const [, sign, hours = 0, minutes = 0] = /([-+])(\d\d):(\d\d)/.exec(format.format(instant)) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}
