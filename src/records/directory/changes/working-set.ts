import type { Transaction } from '../../../platform/database/transaction.js';
import type { RecordKind } from '../record-kind.interface.js';
import type { DirectoryRecord, Row } from '../records.js';
import { withoutSecrets } from '../rows.js';
import type { Command } from './command.interface.js';

/**
 * The rows of one kind that a transaction works on. They are read in one statement, changed in
 * memory and written in another, so that the number of statements does not grow with the events.
 */
export class WorkingSet<R extends DirectoryRecord = DirectoryRecord> {
  /** By id, as in the database. Undefined marks an id known to be free. */
  private readonly stored = new Map<string, Row<R> | undefined>();
  private readonly staged = new Map<string, Row<R>>();
  private readonly loadedKeys = new Set<unknown>();

  constructor(
    private readonly transaction: Transaction,
    readonly kind: RecordKind<R>,
    private readonly secretFields: ReadonlySet<string>,
  ) {}

  /** Reads every row that the commands name by id or by key. */
  async preload(commands: readonly Command<R>[]): Promise<void> {
    const ids = commands.map(({ action, fields }) => action !== 'create' && fields.id);
    const keys = commands.map(({ fields }) => fields[this.kind.key]);
    await this.load(texts(ids), texts(keys));
  }

  async withId(id: string): Promise<Row<R> | undefined> {
    if (!this.stored.has(id) && !this.staged.has(id)) await this.load([id], []);
    const row = this.staged.get(id) ?? this.stored.get(id);
    return row && this.cleaned(row);
  }

  /** Whether a row that has been read or staged has this id. It may be a tombstone. */
  has(id: string): boolean {
    return this.staged.has(id) || this.stored.get(id) !== undefined;
  }

  /** The live row that has a preloaded key. */
  holderOf(key: unknown): Row<R> | undefined {
    return this.matching((row) => row[this.kind.key] === key && !row.deletedAt && Boolean(key))[0];
  }

  /** The rows that have a key, tombstones too, and those that were last renamed from it. */
  async everWithKey(key: unknown): Promise<Row<R>[]> {
    if (!key) return [];
    if (!this.loadedKeys.has(key)) await this.load([], texts([key]));
    return this.matching((row) => row[this.kind.key] === key || row.formerKey === key);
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

  private matching(test: (row: Row<R>) => boolean): Row<R>[] {
    const found: Row<R>[] = [];
    for (const row of this.stored.values())
      if (row && test(row) && !this.staged.has(row.id)) found.push(row);
    for (const row of this.staged.values()) if (test(row)) found.push(row);
    return found.map((row) => this.cleaned(row));
  }

  /** No event sees what is secret by now, so a record's next one neither keeps nor tells it. */
  private cleaned(row: Row<R>): Row<R> {
    return withoutSecrets(this.kind, row, this.secretFields);
  }

  private async load(ids: string[], keys: string[]): Promise<void> {
    const lookup = { id: ids, [this.kind.key]: keys, formerKey: keys };
    const rows = await this.transaction.find(this.kind.entity, lookup);
    for (const key of keys) this.loadedKeys.add(key);
    for (const id of ids) this.stored.set(id, undefined);
    for (const row of rows) this.stored.set(row.id, row);
  }
}

function texts(values: readonly unknown[]): string[] {
  return values.filter((value): value is string => typeof value === 'string' && value !== '');
}
