// The rule of order: a handler's delivery waits for the earlier ones that share its record, or
// that involve a username or code which it takes into use. So the create of a new `li` waits for the
// delete of the last `li`, but not for what happens to someone after they were renamed from `li`.
//
// An offered delivery shows a record as it is by then, so every live delivery counts as earlier than it.
//
// A handler that keeps accounts goes by its links and by the present, so none of its deliveries waits.
import type { Organization, User } from '../../../records/directory/records.js';
import type { EventDraft } from '../../../records/journal/event.js';
import type { DeliveryEntity, Tier } from './delivery.entity.js';

/** Where a delivery stands in the order. */
export type Place = Pick<DeliveryEntity, 'lane' | 'hadKey' | 'takesKey'>;

/** @param kind A record's noun, or an event type that touches no record. */
export function laneOf(kind: string, id = ''): string {
  return `${kind}:${id}`;
}

export function idIn(lane: string): string {
  return lane.slice(lane.indexOf(':') + 1);
}

/** The username or code of a record, set apart from the other and from the lanes. */
export function keyOf(record: object | null): string | null {
  const { username, code } = { ...record } as Partial<User & Organization>;
  return username ? `username:${username}` : code ? `code:${code}` : null;
}

export function placeOf({ type, subjectId, previous, record }: EventDraft): Place {
  const noun = type.endsWith('_USER') ? 'user' : 'organization';
  const [hadKey, key] = [keyOf(previous), keyOf(record)];
  const isEnabled = previous?.disabled === true && record?.disabled === false;
  return {
    lane: subjectId === null ? laneOf(type) : laneOf(noun, subjectId),
    hadKey,
    takesKey: key !== hadKey || isEnabled ? key : null,
  };
}

/** Whether two deliveries must not run at the same time, whichever of them came first. */
export function overlap(one: Place, other: Place): boolean {
  const taken = [other.lane, other.hadKey, other.takesKey];
  return [one.lane, one.hadKey, one.takesKey].some((name) => name !== null && taken.includes(name));
}

// An event may have failed because the handler lacks its record, which the backfill is there to
// bring. So a backfill goes before such an event, and shows the record as that event left it. That
// does not hold for someone who has left since, whose account should not be made.
const OF_SAME_RECORD = `SELECT 1 FROM oneaccess_deliveries
  WHERE handler = delivery.handler AND lane = delivery.lane AND kind = 'live'`;
const MAY_LACK_RECORD = `delivery.leaver IS NULL AND EXISTS (${OF_SAME_RECORD} AND attempts > 0)
  AND NOT EXISTS (${OF_SAME_RECORD} AND COALESCE(leaver, '') <> '')`;

const KEEPS_ORDER =
  'NOT EXISTS (SELECT 1 FROM oneaccess_handlers WHERE id = delivery.handler AND keeps_accounts)';

/**
 * SQL for the deliveries that the row `delivery` waits for: for each way in which two can be related,
 * the id of the nearest, or null. That one in its turn waits for those before it.
 */
export function predecessorsOf(tier: Tier): string[] {
  const isEarlier = `other.kind = 'live' ${tier === 'live' ? 'AND other.id < delivery.id' : ''}`;
  const otherRecord = 'other.lane <> delivery.lane';
  return [
    `other.lane = delivery.lane AND ${isEarlier} ${tier === 'live' ? '' : `AND NOT (${MAY_LACK_RECORD})`}`,
    `other.had_key = delivery.takes_key AND ${otherRecord} AND ${isEarlier}`,
    `other.takes_key = delivery.takes_key AND ${otherRecord} AND ${isEarlier}`,
    'other.lane = delivery.after_lane AND other.id < delivery.id',
  ].map(
    (relation) => `(SELECT MAX(other.id) FROM oneaccess_deliveries other
      WHERE other.handler = delivery.handler AND ${relation})`,
  );
}

/** SQL for the first of those that there is, or null if the row `delivery` waits for none. */
export function firstPredecessorOf(tier: Tier): string {
  return `CASE WHEN ${KEEPS_ORDER} THEN COALESCE(${predecessorsOf(tier).join(', ')}) END`;
}
