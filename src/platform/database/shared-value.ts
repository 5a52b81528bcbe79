import type { Queryable, Transaction } from './transaction.js';

/** One small JSON value that outlasts the process, and that every replica shares. */
export class SharedValue<Value> {
  /** @param id A plain word, since it stands in the SQL. */
  constructor(private readonly id: string) {}

  async read(source: Queryable): Promise<Value | undefined> {
    const sql = `SELECT value FROM oneaccess_notes WHERE id = '${this.id}'`;
    const [row] = (await source.query(sql)) as { value: string }[];
    return row && (JSON.parse(row.value) as Value);
  }

  async write(transaction: Transaction, value: Value): Promise<void> {
    await transaction.query(
      `INSERT INTO oneaccess_notes (id, value) VALUES (?, ?)
       ON CONFLICT (id) DO UPDATE SET value = excluded.value`,
      [this.id, JSON.stringify(value)],
    );
  }

  async remove(transaction: Transaction): Promise<void> {
    await transaction.query('DELETE FROM oneaccess_notes WHERE id = ?', [this.id]);
  }
}
