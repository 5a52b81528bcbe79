import { v7 as timeOrderedUuid } from 'uuid';
import type { Settings } from '../../../platform/config/settings.js';
import { codedHintOf, HintedError } from '../../../protocol/hinted.error.js';
import { OneAccessError } from '../../../protocol/oneaccess.error.js';
import { mergeAttributes, mergeRequired } from '../merge.js';
import { isAboutHolder } from '../person.js';
import type { RecordKind } from '../record-kind.interface.js';
import type { DirectoryRecord, History, Row } from '../records.js';
import { blankRecord, changedFields, isDeleted, toRecord, toRow } from '../rows.js';
import type { Change, Command, EventTimes } from './command.interface.js';
import { EventOrder } from './event.order.js';
import { KeyHeldByLeaverError, KeyTakenError } from './key-taken.error.js';
import type { WorkingSet } from './working-set.js';

const NO_HISTORY: History = {
  deletedAt: null,
  lastEventAt: new Date(0).toISOString(),
  revokedAt: null,
  formerKey: null,
  keySince: null,
  recreatedAt: null,
  disabledAs: null,
};

export type Rules = Pick<Settings, 'emptyFields' | 'timestampTolerance' | 'personField'>;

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
    const row = await this.subject();
    if (action !== 'delete' && !fields.disabled) return this.save(row);
    if (row && !row.deletedAt) this.refuseIfAboutFormerHolder(row);
    return action === 'delete' ? this.delete(fields.id as string, row) : this.saveOrDisable(row);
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

  /** The row that the command is about. A create of a key that is in use may be about someone new. */
  private async subject(): Promise<Row<R> | undefined> {
    const { action, fields } = this.command;
    if (action !== 'create') return this.rows.withId(fields.id as string);
    const holder = this.keyHolder();
    return holder && this.mustGiveUpKey(holder) ? undefined : holder;
  }

  private async save(row: Row<R> | undefined): Promise<Change<R>> {
    const { action, fields, fault } = this.command;
    const { noun, required } = this.kind;
    if (fault) throw fault;
    // Time-ordered ids keep new rows together in every index, however large the directory.
    const id = action === 'create' ? (row?.id ?? timeOrderedUuid()) : (fields.id as string);
    if (isDeleted(row)) throw new OneAccessError('404', `The ${noun} ${id} has been deleted`);
    if ((!row || row.deletedAt) && !fields[required]) {
      if (fields.disabled) return this.disableUnknown(id, row);
      const message = `The ${noun} ${id} is unknown, and the update has no ${required} to create it with`;
      throw new HintedError('404', message, { code: 'recordUnknown' });
    }
    const holder = this.keyHolder();
    if (!holder || holder.id === id) return this.merge(id, row);
    if (!this.mustGiveUpKey(holder)) throw new KeyTakenError(this.kind, holder);
    // The holder keeps its key if the event would be refused for another reason.
    this.refuseIfOlderThan(holder);
    await this.merge(id, row);
    throw new KeyHeldByLeaverError(this.kind, holder, holder.disabled ? 'leftover' : 'displaced');
  }

  /** Whatever else is wrong with an event that disables, the leaver loses access. */
  private async saveOrDisable(row: Row<R> | undefined): Promise<Change<R>> {
    const { action, fields } = this.command;
    const live = row?.deletedAt ? undefined : row;
    if (live && this.order.isStaleFor(live)) return this.disable(live);
    try {
      return await this.save(row);
    } catch (error) {
      if (!(error instanceof OneAccessError) || error instanceof KeyHeldByLeaverError) throw error;
      if (live) {
        const message = `${error.message}. The ${this.kind.noun} has been disabled, and nothing else changed`;
        return {
          ...this.disable(live),
          refusal: new HintedError('400', message, codedHintOf(error)),
        };
      }
      if (action === 'create' || isDeleted(row)) throw error;
      return { ...this.disableUnknown(fields.id as string, row), refusal: error };
    }
  }

  private delete(id: string, row: Row<R> | undefined): Change<R> | undefined {
    if (isDeleted(row)) return undefined;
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

  /** No record can be made, but the application may know the id and must hear that it is disabled. */
  private disableUnknown(id: string, row: Row<R> | undefined): Change<R> {
    const now = this.times.receivedAt;
    const blank = blankRecord(this.kind, id, now);
    const previous = row ? toRecord(this.kind, row) : null;
    const change = this.revise(row, previous ?? blank, { ...(previous ?? blank), disabled: true });
    return { ...change, previous, row: { ...change.row, deletedAt: now } };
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
      disabled: mergeRequired(this.staysDisabled(row), fields.disabled),
      attributes: mergeAttributes(base.attributes, attributes, emptyFields),
    };
    // Nothing can descend from an id that was made a moment ago.
    if (previous || action === 'update') await this.refuseCycle(record, base);
    return { ...this.revise(row, base, record), previous };
  }

  private revise(row: Row<R> | undefined, previous: R, record: R): Change<R> {
    const changed = changedFields(previous, record);
    if (changed.length > 0) record.updatedAt = this.times.receivedAt;
    Object.assign(record, this.command.imported);
    return { row: toRow(this.kind, record, this.history(row, record)), previous, record, changed };
  }

  private history(row: Row<R> | undefined, record: R): History {
    const { kind, order } = this;
    const { action, fields, imported, disabledAs } = this.command;
    if (imported) return NO_HISTORY;
    const before: History = row ?? NO_HISTORY;
    const hasNewKey = row?.[kind.key] !== record[kind.key];
    const isMergedCreate = action === 'create' && row?.deletedAt === null;
    // The times are the sender's, so our own disabling leaves them as they are.
    const isCallback = !disabledAs;
    const advance = (time: string | null, applies: boolean): string | null =>
      isCallback && applies ? order.latest(time) : time;
    // Once OneAccess has disabled someone who was displaced, their rename no longer enables them.
    const isConfirmed = before.disabledAs === 'displaced' && fields.disabled;
    const isStillOurs = row?.disabled && record.disabled && !isConfirmed;
    return {
      deletedAt: null,
      lastEventAt: isCallback ? order.latest(before.lastEventAt) : before.lastEventAt,
      revokedAt: advance(before.revokedAt, fields.disabled === true),
      keySince: advance(before.keySince, hasNewKey || isMergedCreate),
      recreatedAt: advance(before.recreatedAt, isMergedCreate),
      formerKey: hasNewKey && row?.[kind.key] ? (row[kind.key] as string) : before.formerKey,
      disabledAs: disabledAs ?? (isStillOurs ? before.disabledAs : null),
    };
  }

  /**
   * A late event must not take access from whoever has a leaver's username now. Say the old `li`
   * is deleted at 60 s and a new `li` is created at 90 s. A create of `li` sent at 30 s is about the
   * old one. And if the delete is what comes late, the new `li` has been merged into the old record
   * by then, and the id in the delete has become the newcomer's.
   */
  private refuseIfAboutFormerHolder(row: Row<R>): void {
    const { action, disabledAs } = this.command;
    const heldSince = action === 'create' ? row.keySince : row.recreatedAt;
    if (disabledAs || !this.order.precedes(heldSince)) return;
    throw this.order.refusal(this.kind.noun, row, 'aboutFormerHolder');
  }

  private async refuseIfOvertaken(row: Row<R> | undefined): Promise<void> {
    const { kind, order } = this;
    const { action, fields } = this.command;
    if (row && !row.deletedAt) {
      const enablesTooLate = fields.disabled === false && order.precedesLossOf(row);
      if (enablesTooLate || order.isStaleFor(row)) throw order.refusal(kind.noun, row);
      return;
    }
    // The application may know this id, and must hear that it is disabled.
    if (action === 'update' && fields.disabled) return;
    // If someone with this key lost access after the event was sent, a new record would bring them back.
    const namesakes = await this.rows.everWithKey(fields[kind.key]);
    const leaver = [row, ...namesakes].find((known) => known && order.precedesLossOf(known));
    if (leaver) throw order.refusal(kind.noun, leaver);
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

  /** Whether OneAccess no longer has the key's holder, or is creating someone else. */
  private mustGiveUpKey(holder: Row<R>): boolean {
    const { action, fields, attributes } = this.command;
    if (holder.disabled && holder.disabledAs === 'leftover') return true;
    if (action !== 'create' || this.kind.noun !== 'user') return false;
    const created = { ...fields, attributes };
    return !isAboutHolder(created, holder, holder.disabled, this.rules.personField);
  }

  /** A late create may be about someone who had the key before its holder did. */
  private refuseIfOlderThan(holder: Row<R>): void {
    const { action, fields } = this.command;
    const { order } = this;
    if (
      action !== 'create' ||
      ![holder.keySince, holder.revokedAt].some((at) => order.precedes(at))
    )
      return;
    throw order.refusal(
      this.kind.noun,
      holder,
      fields.disabled ? 'aboutFormerHolder' : 'overtaken',
    );
  }

  /** Whoever lost their username to someone new may only have been renamed, which a new one shows. */
  private staysDisabled(row: Row<R> | undefined): boolean {
    const key = this.command.fields[this.kind.key];
    const isRenamed = Boolean(key) && key !== row?.[this.kind.key] && !this.command.disabledAs;
    return Boolean(row?.disabled) && !(row?.disabledAs === 'displaced' && isRenamed);
  }
}
