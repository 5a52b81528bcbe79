import { v7 as timeOrderedUuid } from 'uuid';
import type { Settings } from '../config/settings.js';
import { OneAccessError } from '../protocol/oneaccess.error.js';
import type { Change, Command, EventTimes } from './command.interface.js';
import { EventOrder } from './event.order.js';
import { mergeAttributes, mergeRequired } from './merge.js';
import type { RecordKind } from './record-kind.interface.js';
import type { DirectoryRecord, History, Row } from './records.js';
import { blankRecord, changedFields, toRecord, toRow } from './rows.js';
import type { WorkingSet } from './working-set.js';

const NO_HISTORY: History = {
  deletedAt: null,
  lastEventAt: new Date(0).toISOString(),
  revokedAt: null,
  formerKey: null,
};

export type Rules = Pick<Settings, 'emptyFields' | 'timestampTolerance'>;

/** The directory's rules: what one command would change, or why it is refused. It writes nothing. */
export class ChangePlanner<R extends DirectoryRecord = DirectoryRecord> {
  private readonly kind: RecordKind<R>;
  private readonly order: EventOrder;

  constructor(
    private readonly rows: WorkingSet<R>,
    private readonly command: Command<R>,
    private readonly times: EventTimes,
    private readonly rules: Rules,
  ) {
    this.kind = command.kind;
    this.order = new EventOrder(times, rules.timestampTolerance);
  }

  /** Undefined for a delete of what is deleted already. */
  async plan(): Promise<Change<R> | undefined> {
    const { action, fields } = this.command;
    const row =
      action === 'create' ? this.keyHolder() : await this.rows.withId(fields.id as string);
    if (action === 'delete') return this.delete(fields.id as string, row);
    if (!row || row.deletedAt || fields.disabled !== true) return this.save(row);

    // Whatever else is wrong with an event, the leaver loses access.
    if (this.order.isOvertakenOn(row)) return this.disable(row);
    try {
      return await this.save(row);
    } catch (error) {
      if (!(error instanceof OneAccessError)) throw error;
      const message = `${error.message}. The ${this.kind.noun} has been disabled, and nothing else changed`;
      return { ...this.disable(row), refusal: new OneAccessError('400', message, error.hint) };
    }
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

  private save(row: Row<R> | undefined): Promise<Change<R>> {
    const { action, fields, fault } = this.command;
    if (fault) throw fault;
    // Time-ordered ids keep new rows together in every index, however large the directory.
    if (action === 'create') return this.merge(row?.id ?? timeOrderedUuid(), row);

    const id = fields.id as string;
    const { noun, key, required } = this.kind;
    if (row?.deletedAt) throw new OneAccessError('404', `The ${noun} ${id} has been deleted`);
    if (!row && !fields[required]) {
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
      row: toRow(kind, tombstone, { ...this.history(row, tombstone), deletedAt: now }),
      previous,
      record: null,
      changed: previous ? changedFields(previous, blank) : [],
    };
  }

  private disable(row: Row<R>): Change<R> {
    const previous = toRecord(this.kind, row);
    return this.revise(row, previous, { ...previous, disabled: true });
  }

  private async merge(id: string, row: Row<R> | undefined): Promise<Change<R>> {
    const { kind } = this;
    const { action, fields, attributes } = this.command;
    const { emptyFields } = this.rules;
    const previous = row && !row.deletedAt ? toRecord(kind, row) : null;
    await this.refuseIfOvertaken(row);

    const base = previous ?? blankRecord(kind, id, this.times.receivedAt);
    const record: R = {
      ...base,
      ...kind.merge(base, fields, emptyFields),
      disabled: mergeRequired(base.disabled, fields.disabled),
      attributes: mergeAttributes(base.attributes, attributes, emptyFields),
    };
    // Nothing can descend from an id that was made a moment ago.
    if (previous || action === 'update') await this.refuseCycle(record, base);
    const predecessorId = await this.predecessorOf(record, base);
    return { ...this.revise(row, base, record), previous, predecessorId };
  }

  private revise(row: Row<R> | undefined, previous: R, record: R): Change<R> {
    const changed = changedFields(previous, record);
    if (changed.length > 0) record.updatedAt = this.times.receivedAt;
    Object.assign(record, this.command.imported);
    return { row: toRow(this.kind, record, this.history(row, record)), previous, record, changed };
  }

  private history(row: Row<R> | undefined, record: R): History {
    const { key } = this.kind;
    if (this.command.imported) return NO_HISTORY;
    const { revokedAt = null, formerKey = null } = row ?? {};
    return {
      deletedAt: null,
      lastEventAt: this.order.latest(row?.lastEventAt),
      revokedAt: this.command.fields.disabled ? this.order.latest(revokedAt) : revokedAt,
      formerKey: row && row[key] !== record[key] ? (row[key] as string | null) : formerKey,
    };
  }

  private async refuseIfOvertaken(row: Row<R> | undefined): Promise<void> {
    const { kind, order } = this;
    const { action, fields } = this.command;
    if (row && !row.deletedAt) {
      const enablesTooLate = fields.disabled === false && order.precedesLossOf(row);
      if (enablesTooLate || order.isOvertakenOn(row)) throw order.refusal(kind.noun, row);
      return;
    }
    // The application may know this id, and must hear that it is disabled.
    if (action === 'update' && fields.disabled) return;
    // A new record answers to those that had its key, or a late create would undo their leaving.
    const namesakes = await this.rows.everWithKey(fields[kind.key]);
    const leaver = [row, ...namesakes].find((known) => known && order.precedesLossOf(known));
    if (leaver) throw order.refusal(kind.noun, leaver);
  }

  private async predecessorOf(record: R, before: R): Promise<string | undefined> {
    const { key } = this.kind;
    const isEnabled = before.disabled && !record.disabled;
    if (record[key] === before[key] && !isEnabled) return undefined;
    const others = (await this.rows.everWithKey(record[key])).filter(({ id }) => id !== record.id);
    return others.sort((left, right) => left.updatedAt.localeCompare(right.updatedAt)).at(-1)?.id;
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
    return this.rows.holderOf(this.command.fields[this.kind.key]);
  }
}
