// A copy knows that it is one by a table that only copies have. No migration makes it, so that the
// data of any release can be marked. The first process to open the copy for writing takes it away.
import type { DataSource, QueryRunner } from 'typeorm';
import type { Queryable, Transaction } from './transaction.js';

const TABLE = 'oneaccess_copy_mark';
/** Who put the copy in the database's place. It may be of a release that has no trail. */
const RESTORERS = 'oneaccess_copy_restorers';

/** A copy of a copy keeps the first time, since its data is that old. */
export async function markAsCopy(connection: Queryable, madeAt?: Date): Promise<void> {
  await connection.query(
    `CREATE TABLE IF NOT EXISTS ${TABLE} AS SELECT '${madeAt?.toISOString() ?? ''}' AS made_at`,
  );
}

export function isMarkedAsCopy(runner: QueryRunner): Promise<boolean> {
  return runner.hasTable(TABLE);
}

/** The same, outside a transaction. */
export function isCopy(reader: DataSource): Promise<boolean> {
  const runner = reader.createQueryRunner();
  return isMarkedAsCopy(runner).finally(() => runner.release());
}

/** Removes the mark, and returns when the copy was made, if that is known. */
export async function takeCopyMark(transaction: Queryable): Promise<string | undefined> {
  const [mark] = (await transaction.query(`SELECT made_at FROM ${TABLE}`)) as { made_at: string }[];
  await transaction.query(`DROP TABLE ${TABLE}`);
  return mark?.made_at || undefined;
}

export interface Restorer {
  actor: string;
  at: string;
}

export async function markAsRestored(copy: DataSource, actor: string): Promise<void> {
  const slots = [0, 1].map((index) => copy.driver.createParameter('', index));
  await copy.query(`CREATE TABLE IF NOT EXISTS ${RESTORERS} (actor TEXT, at TEXT)`);
  await copy.query(`INSERT INTO ${RESTORERS} VALUES (${slots.join()})`, [
    actor,
    new Date().toISOString(),
  ]);
  await markAsCopy(copy);
}

/** None if the copy was put in place without the command. */
export async function takeRestorers(transaction: Transaction): Promise<Restorer[]> {
  if (!(await transaction.runner.hasTable(RESTORERS))) return [];
  const restorers = await transaction.query<Restorer>(`SELECT actor, at FROM ${RESTORERS}`);
  await transaction.query(`DROP TABLE ${RESTORERS}`);
  return restorers;
}
