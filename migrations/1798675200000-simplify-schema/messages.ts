import type { Sql } from './sql.js';
import { type Message, recognise } from './words.js';

type Worded = Record<string, unknown>;
type Lists = Record<string, Worded[]>;

/** A message was stored in English, and from format 4 with its code beside that. Only the code stays. */
export async function keepOnlyCodes(sql: Sql): Promise<void> {
  // Release 0.3.0 could resume a handler, or pause it anew, and leave the code. So the words decide.
  await sql.query('UPDATE oneaccess_handlers SET coded_paused_reason = NULL');
  await convertColumn(sql, 'oneaccess_handlers', 'paused_reason', 'coded_paused_reason');
  await sql.query('ALTER TABLE oneaccess_handlers RENAME COLUMN coded_paused_reason TO paused_by');
  await convertColumn(sql, 'oneaccess_refusals', 'hint', 'coded_hint');
  await sql.query('ALTER TABLE oneaccess_deliveries ADD COLUMN coded_error TEXT');
  await convertColumn(sql, 'oneaccess_deliveries', 'last_error', 'coded_error');
  await sql.query('ALTER TABLE oneaccess_deliveries RENAME COLUMN coded_error TO last_error');

  await sql.changeNote('alert-failure', (failure: Worded) => convert(failure, 'hint', 'codedHint'));
  await sql.changeNote('reconciliation-summary', (summary: Worded) =>
    convert(summary, 'error', 'codedError'),
  );
  await sql.changeNote(
    'reconciliation-report',
    (report: {
      users: Lists;
      organizations: Lists;
      orphans: Worded[];
      refused: string | Message | null;
    }) => {
      const { users, organizations, orphans, refused } = report;
      const findings = [...Object.values(users), ...Object.values(organizations), orphans].flat();
      for (const finding of findings) convert(finding, 'advice', 'codedAdvice');
      if (typeof refused === 'string') report.refused = recognise(refused);
    },
  );
}

async function convertColumn(sql: Sql, table: string, words: string, coded: string): Promise<void> {
  const rows = await sql.query<{ id: unknown; words: string }>(
    `SELECT id, ${words} AS words FROM ${table} WHERE ${words} IS NOT NULL AND ${coded} IS NULL`,
  );
  for (const row of rows) {
    await sql.query(
      `UPDATE ${table} SET ${coded} = ? WHERE id = ?`,
      JSON.stringify(recognise(row.words)),
      row.id,
    );
  }
  await sql.query(`ALTER TABLE ${table} DROP COLUMN ${words}`);
}

function convert(holder: Worded, words: string, coded: string): void {
  const text = holder[words];
  holder[coded] = typeof text === 'string' ? (holder[coded] ?? recognise(text)) : null;
  holder[words] = undefined;
}
