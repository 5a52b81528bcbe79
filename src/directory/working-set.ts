import type { Transaction } from '../database/transaction.js';
import type { Command } from './command.interface.js';
import type { RecordKind } from './record-kind.interface.js';
import type { DirectoryRecord, Row } from './records.js';

/**
 * The rows of one kind that a transaction works on. They are read in one statement, changed in
 * memory and written in another, so that the number of statements does not grow with the events.
 */
export class WorkingSet<R extends DirectoryRecord = DirectoryRecord> {
  /** By id, as in the database. Undefined marks an id known to be free. */
  private readonly stored = new Map<string, Row<R> | undefined>();
  private readonly staged = new Map<string, Row<R>>();

  constructor(
    private readonly transaction: Transaction,
    readonly kind: RecordKind<R>,
  ) {}

  /** Reads every row that the commands name by id or by key. */
  async preload(commands: readonly Command<R>[]): Promise<void> {
    const ids = commands.map(({ action, fields }) => action !== 'create' && fields.id);
    const keys = commands.map(({ fields }) => fields[this.kind.key]);
    await this.load(texts(ids), texts(keys));
  }

  async withId(id: string): Promise<Row<R> | undefined> {
    if (!this.stored.has(id) && !this.staged.has(id)) await this.load([id], []);
    return this.staged.get(id) ?? this.stored.get(id);
  }

  /** The live row and the tombstones that have a preloaded key. */
  withKey(key: unknown): Row<R>[] {
    if (!key) return [];
    const hasKey = (row: Row<R> | undefined): row is Row<R> => row?.[this.kind.key] === key;
    const unchanged = [...this.stored.values()]
      .filter(hasKey)
      .filter(({ id }) => !this.staged.has(id));
    return [...unchanged, ...[...this.staged.values()].filter(hasKey)];
  }

  stage(row: Row<R>): void {
    this.staged.set(row.id, row);
  }

  async save(): Promise<void> {
    const rows = [...this.staged.values()];
    await this.transaction.upsert(this.kind.entity, rows);
    const revisions = rows.map((after) => ({ before: this.stored.get(after.id), after }));
    await this.kind.afterSave?.(this.transaction, revisions);
  }

  private async load(ids: string[], keys: string[]): Promise<void> {
    const rows = await this.transaction.find(this.kind.entity, { id: ids, [this.kind.key]: keys });
    for (const id of ids) this.stored.set(id, undefined);
    for (const row of rows) this.stored.set(row.id, row);
  }
}

function texts(values: readonly unknown[]): string[] {
  return values.filter((value): value is string => typeof value === 'string' && value !== '');
}
