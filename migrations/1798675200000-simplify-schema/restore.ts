import type { Sql } from './sql.js';

/** Stores the steps that an unfinished restore has left, which were read from a report and from the pauses. */
export async function listRestoreSteps(sql: Sql): Promise<void> {
  const restore = await sql.note<{ restoredAt: string }>('last-restore');
  if (!restore) return;
  const summary = await sql.note<{ equalAt: string | null }>('reconciliation-summary');
  const stepFor = (name: string, condition: string): Promise<object[]> =>
    sql.query(
      `SELECT '${name}' AS name, id AS handler FROM oneaccess_handlers WHERE ${condition} ORDER BY id`,
    );
  const steps = [
    ...((summary?.equalAt ?? '') > restore.restoredAt ? [] : [{ name: 'reconcile' }]),
    ...(await stepFor('resume', `paused_by LIKE '%"pausedByRestore"%'`)),
  ];
  if (steps.length === 0) return;
  steps.push(...(await stepFor('review', 'keeps_accounts')));
  await sql.query(
    "INSERT INTO oneaccess_notes VALUES ('restore', ?)",
    JSON.stringify({ ...restore, steps }),
  );
}
