import { v7 as timeOrderedUuid } from 'uuid';
import { OneAccessError } from '../protocol/oneaccess.error.js';
import type { Change, Command, EventTimes } from './command.interface.js';
import { mergeAttributes, mergeRequired, type EmptyFields } from './merge.js';
import type { RecordKind } from './record-kind.interface.js';
import type { DirectoryRecord, Row } from './records.js';
import { blankRecord, changedFields, toRecord, toRow } from './rows.js';
import type { WorkingSet } from './working-set.js';

/** Allows for timestamps in whole seconds, and for senders whose clocks differ a little. */
const REORDER_SLACK_MS = 2000;

/** The directory's rules: what one command would change, or why it is refused. It writes nothing. */
export class ChangePlanner<R extends DirectoryRecord = DirectoryRecord> {
  private readonly kind: RecordKind<R>;

  constructor(
    private readonly rows: WorkingSet<R>,
    private readonly command: Command<R>,
    private readonly times: EventTimes,
    private readonly empty: EmptyFields,
  ) {
    this.kind = command.kind;
  }

  /** Undefined for a delete of what is deleted already. */
  async plan(): Promise<Change<R> | undefined> {
    const { action, fields } = this.command;
    if (action === 'create') {
      const holder = this.keyHolder();
      // Time-ordered ids keep new rows together in every index, however large the directory.
      return this.merge(holder?.id ?? timeOrderedUuid(), holder);
    }
    const id = fields.id as string;
    const row = await this.rows.withId(id);
    return action === 'update' ? this.update(id, row) : this.delete(id, row);
  }

  /** Plans a new record under an id that a handler chose. A tombstone there starts afresh. */
  async planWithId(id: string): Promise<Change<R>> {
    const row = await this.rows.withId(id);
    if (row && !row.deletedAt) {
      throw new OneAccessError('400', `The id ${id} belongs to another ${this.kind.noun}`);
    }
    const change = await this.merge(id, row);
    await this.refuseCycle(change.row);
    return change;
  }

  private update(id: string, row: Row<R> | undefined): Promise<Change<R>> {
    const { noun, key, required } = this.kind;
    if (row?.deletedAt) throw new OneAccessError('404', `The ${noun} ${id} has been deleted`);
    if (!row && !this.command.fields[required]) {
      const message = `The ${noun} ${id} is unknown, and the update has no ${required} to create it with`;
      throw new OneAccessError('404', message, 'Run a full sync in the OneAccess console.');
    }
    const holder = this.keyHolder();
    if (holder && holder.id !== id) {
      throw new OneAccessError(
        '400',
        `${key} belongs to another ${noun}, whose id is ${holder.id}`,
        `Two identities are never merged. If ${holder.id} is left over, delete it and retry this event.`,
      );
    }
    return this.merge(id, row);
  }

  private delete(id: string, row: Row<R> | undefined): Change<R> | undefined {
    if (row?.deletedAt) return undefined;
    const { kind } = this;
    const now = this.times.receivedAt;
    const blank = blankRecord(kind, id, now);
    const previous = row ? toRecord(kind, row) : null;
    const tombstone = previous
      ? { ...blank, [kind.key]: previous[kind.key], createdAt: previous.createdAt }
      : blank;
    return {
      row: toRow(kind, tombstone, { deletedAt: now, lastEventAt: this.lastEventAt(row) }),
      previous,
      record: null,
      changed: previous ? changedFields(previous, blank) : [],
    };
  }

  private async merge(id: string, row: Row<R> | undefined): Promise<Change<R>> {
    const { kind, empty } = this;
    const { fields, attributes } = this.command;
    const previous = row && !row.deletedAt ? toRecord(kind, row) : null;
    this.refuseIfLate(row, previous);

    const base = previous ?? blankRecord(kind, id, this.times.receivedAt);
    const record: R = {
      ...base,
      ...kind.merge(base, fields, empty),
      disabled: mergeRequired(base.disabled, fields.disabled),
      attributes: mergeAttributes(base.attributes, attributes, empty),
    };
    const changed = changedFields(base, record);
    if (changed.length > 0) record.updatedAt = this.times.receivedAt;
    // Nothing can descend from an id that was made a moment ago.
    if (previous || this.command.action === 'update') await this.refuseCycle(record, base);
    const times = { deletedAt: null, lastEventAt: this.lastEventAt(row) };
    return { row: toRow(kind, record, times), previous, record, changed };
  }

  private refuseIfLate(row: Row<R> | undefined, previous: R | null): void {
    const { action, fields } = this.command;
    const takesAccessAway = fields.disabled === true && (previous || action === 'update');
    if (takesAccessAway) return;
    // A new record answers to the tombstones of its key, or a late create would undo a delete.
    const history = previous ? [row] : [row, ...this.rows.withKey(fields[this.kind.key])];
    const { sentAt } = this.times;
    const newer = history.find(
      (known) => known && Date.parse(known.lastEventAt) - Date.parse(sentAt) > REORDER_SLACK_MS,
    );
    if (!newer) return;
    throw new OneAccessError(
      '400',
      `The event was sent at ${sentAt}, before the ${this.kind.noun}'s last applied event of ${newer.lastEventAt}`,
      'A newer event overtook this one. If it is still wanted, sync the record again.',
    );
  }

  private async refuseCycle(record: R, before?: R): Promise<void> {
    const parentOf = (child: R | undefined): string | null =>
      (child && this.kind.parentOf?.(child)) ?? null;
    if (parentOf(record) === parentOf(before)) return;
    for (let id = parentOf(record); id !== null; id = parentOf(await this.rows.withId(id))) {
      if (id === record.id) {
        throw new OneAccessError('400', 'parentId would close a cycle of organizations');
      }
    }
  }

  private keyHolder(): Row<R> | undefined {
    return this.rows.withKey(this.command.fields[this.kind.key]).find((row) => !row.deletedAt);
  }

  /** Never later than the time received, so that a sender's wrong clock cannot lock a record. */
  private lastEventAt(row: Row<R> | undefined): string {
    const { sentAt, receivedAt } = this.times;
    const time = sentAt < receivedAt ? sentAt : receivedAt;
    return row && row.lastEventAt > time ? row.lastEventAt : time;
  }
}
