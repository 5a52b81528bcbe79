import { HintedError } from '../../../protocol/hinted.error.js';
import type { DirectoryRecord, Row } from '../records.js';
import type { EventTimes } from './command.interface.js';

/** Allows for timestamps in whole seconds, and for senders whose clocks differ a little. */
const SLACK_MS = 2000;

/** How far ahead a timestamp is believed when the tolerance is off. */
const DEFAULT_LEAD_MS = 300_000;

type Known = Row<DirectoryRecord>;

/** Where one event stands among those already applied, by the sender's own timestamps. */
export class EventOrder {
  private readonly sentAt: number;
  private readonly receivedAt: number;

  constructor(
    times: EventTimes,
    private readonly tolerance: number,
  ) {
    this.sentAt = Date.parse(times.sentAt);
    this.receivedAt = Date.parse(times.receivedAt);
  }

  /**
   * Whether the record has had a newer event, so that this one's fields are out of date. An event
   * stamped with our present time never is: the earlier event's clock must have run ahead.
   */
  isStaleFor({ lastEventAt }: Known): boolean {
    const isPresent = Math.abs(this.sentAt - this.receivedAt) <= SLACK_MS;
    return !isPresent && Date.parse(lastEventAt) - this.sentAt > SLACK_MS;
  }

  /** Whether it was sent before a remembered time, by however little. */
  precedes(time: string | null): boolean {
    return time !== null && this.sentAt < Date.parse(time);
  }

  /** Whether the record is deleted or disabled, by an event that was sent after this one. */
  precedesLossOf(row: Known): boolean {
    if (!row.deletedAt && !row.disabled) return false;
    return this.precedes(row.deletedAt ? row.lastEventAt : row.revokedAt);
  }

  /**
   * The later of a remembered time and this event's. A time far in the future is capped, or one
   * event from a wrong clock would make every later one look old.
   */
  latest(remembered: string | null | undefined): string {
    const limit = this.receivedAt + (this.tolerance || DEFAULT_LEAD_MS);
    const time = new Date(Math.min(this.sentAt, limit)).toISOString();
    return remembered && remembered > time ? remembered : time;
  }

  refusal(
    noun: string,
    { lastEventAt }: Known,
    code: 'overtaken' | 'aboutFormerHolder' = 'overtaken',
  ): HintedError {
    return new HintedError(
      '400',
      `The event was sent at ${new Date(this.sentAt).toISOString()}, before the ${noun}'s last applied event of ${lastEventAt}`,
      { code },
    );
  }
}
