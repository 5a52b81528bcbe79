import { randomUUID } from 'node:crypto';
import type { RecordShape } from '../records/directory/record-kind.interface.js';
import type { DirectoryRecord, Fields, Organization, User } from '../records/directory/records.js';
import { blankRecord, changedFields } from '../records/directory/rows.js';
import { ORGANIZATION_SHAPE } from '../records/directory/shapes/organization.shape.js';
import { USER_SHAPE } from '../records/directory/shapes/user.shape.js';
import type { OneAccessEvent } from '../records/journal/event.js';
import { madeUpEvent } from '../records/journal/made-up-event.js';

/** `record` needs only what differs from `previous`. Null, or left out, it makes a delete. */
interface EventBuilder<R, Noun extends string> {
  (change: { previous?: null; record: Partial<R> }): OneAccessEvent<`CREATE_${Noun}`>;
  (change: {
    previous: Partial<R>;
    record: Partial<R>;
  }): OneAccessEvent<`UPDATE_${Noun}`> & { previous: R };
  (change: { previous?: Partial<R> | null; record?: null }): OneAccessEvent<`DELETE_${Noun}`>;
}

let sequence = 0;

export const userEvent = builderOf(USER_SHAPE) as EventBuilder<User, 'USER'>;

export const organizationEvent = builderOf(ORGANIZATION_SHAPE) as EventBuilder<
  Organization,
  'ORGANIZATION'
>;

function builderOf<R extends DirectoryRecord>(shape: RecordShape<R>): unknown {
  const revised = (base: R, original: Partial<R>): R => {
    // As if it had been sent: a copy, without what is undefined.
    const given = JSON.parse(JSON.stringify(original)) as Partial<R>;
    const sent = changedFields(base, { ...base, ...given }).map((name) => [
      name,
      given[name as keyof R],
    ]);
    return {
      ...base,
      ...given,
      ...shape.merge(base, Object.fromEntries(sent) as Fields<R>, 'clear'),
    };
  };
  return (change: { previous?: Partial<R> | null; record?: Partial<R> | null }) => {
    const receivedAt = new Date().toISOString();
    const id = change.previous?.id ?? change.record?.id ?? randomUUID();
    const blank = { ...blankRecord(shape, id, receivedAt), [shape.required]: `test-${shape.noun}` };
    const previous = change.previous ? revised(blank, change.previous) : null;
    const record = change.record ? revised(previous ?? blank, change.record) : null;
    const stamp = {
      id: randomUUID(),
      sequence: (sequence += 1),
      receivedAt,
      source: 'callback',
    } as const;
    if (previous ?? record) return madeUpEvent(shape, previous, record, stamp);
    // The delete of an id that the receiver never saw.
    return { ...madeUpEvent(shape, blank, null, stamp), previous: null, changed: [] };
  };
}
