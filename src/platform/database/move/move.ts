import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { EntityManager } from 'typeorm';
import { SetupError } from '../../common/errors.js';
import type { Database } from '../database.js';
import { isPostgres } from '../is-postgres.js';
import { MIGRATIONS_TABLE, WATCH_MS } from '../schema.js';
import { slots, type Transaction } from '../transaction.js';
import { countRows, rowsAfter, type Table, tablesOf, type Values } from './catalog.js';
import { IS_UNFINISHED } from './unfinished-move.js';

/** What a service writes just by starting, and so does not count as data. */
const BOOKKEEPING = /^oneaccess_(state|notes|handlers|leases|subscriptions|reviews|runs)$/;

export interface Moved {
  /** How many rows, by table. */
  tables: Record<string, number>;
  /** The source's tables that are not ours, such as a handler's. */
  notMoved: string[];
}

/** Called after each page, with the rows of the whole move. */
export type OnProgress = (verb: string, done: number, total: number, step: number) => void;

/** Whether a database that has our tables has been told anything. */
export async function hasData(manager: EntityManager): Promise<boolean> {
  for (const table of (await tablesOf(manager)).filter(isOurs)) {
    if (!BOOKKEEPING.test(table.name) && (await rowsAfter(manager, table)).length > 0) return true;
  }
  return false;
}

export async function assertNoData(target: EntityManager): Promise<void> {
  if (await hasData(target))
    throw new SetupError('The target has data. Move to an empty database.');
}

/** Copies and compares in one transaction, so the target is either whole or marked as unfinished. */
export async function move(
  source: EntityManager,
  target: Database,
  onProgress: OnProgress,
  beforeCommit: (transaction: Transaction) => Promise<unknown>,
): Promise<Moved> {
  await target.write(async (transaction) => {
    await assertNoData(transaction.manager);
    await IS_UNFINISHED.write(transaction, true);
  });
  const sources = await tablesOf(source);
  // The target's order, in which a table comes after those that it refers to.
  const tables = (await tablesOf(target.reader.manager)).filter(isOurs);
  const counts: Moved['tables'] = {};
  for (const table of tables) counts[table.name] = await countRows(source, table);
  const total = Object.values(counts).reduce((sum, count) => sum + count);
  const counter =
    (verb: string, done = 0) =>
    (step: number): void =>
      onProgress(verb, (done += step), total, step);

  await target.write(async (transaction) => {
    await assertNoData(transaction.manager);
    const [onCopied, onCompared] = [counter('Copied rows:'), counter('Compared rows:')];
    for (const table of tables) {
      const { lastKey = 0 } = sources.find(({ name }) => name === table.name) ?? {};
      await copy(source, transaction, { ...table, lastKey }, onCopied);
    }
    await sleep(WATCH_MS);
    for (const table of tables) await compare(source, transaction.manager, table, onCompared);
    await beforeCommit(transaction);
  });
  const notMoved = sources
    .map(({ name }) => name)
    .filter((name) => !(name in counts) && name !== MIGRATIONS_TABLE);
  return { tables: counts, notMoved };
}

/** Without the list of migrations, which each database keeps for itself. */
function isOurs({ name }: Table): boolean {
  return name.startsWith('oneaccess_') && name !== MIGRATIONS_TABLE;
}

async function copy(
  source: EntityManager,
  target: Transaction,
  table: Table,
  onPage: (count: number) => void,
): Promise<void> {
  const { name, columns, key, lastKey } = table;
  const keepKeys = isPostgres(target.manager.connection) ? 'OVERRIDING SYSTEM VALUE' : '';
  await target.query(`DELETE FROM ${name}`);
  let rows = await rowsAfter(source, table);
  for (; rows.length > 0; rows = await rowsAfter(source, table, rows.at(-1))) {
    const tuples = rows.map(slots).join();
    await target.query(
      `INSERT INTO ${name} (${columns.join()}) ${keepKeys} VALUES ${tuples}`,
      rows.flat(),
    );
    onPage(rows.length);
  }
  // Or a number would be used again, and a reader of the feed would miss that event.
  if (lastKey > 0) await target.dialect.advanceSerial(target.runner, name, key.join(), lastKey);
}

async function compare(
  source: EntityManager,
  target: EntityManager,
  table: Table,
  onPage: (count: number) => void,
): Promise<void> {
  for (let last: Values | undefined; ;) {
    const [rows, copies] = await Promise.all([
      rowsAfter(source, table, last),
      rowsAfter(target, table, last),
    ]);
    if (!isDeepStrictEqual(rows, copies)) {
      throw new SetupError(
        `Nothing was moved, since ${table.name} differs from its copy: the source was written to meanwhile. Stop every replica and command, and run this again.`,
      );
    }
    if (rows.length === 0) return;
    last = rows.at(-1);
    onPage(rows.length);
  }
}
