import type { QueryRunner } from 'typeorm';

/** Statements that both databases take, and the JSON values in `oneaccess_notes`. */
export class Sql {
  constructor(readonly runner: QueryRunner) {}

  /** @param statement With a `?` for each value. */
  query<Row>(statement: string, ...values: unknown[]): Promise<Row[]> {
    const { driver } = this.runner.connection;
    let count = 0;
    const text = statement.replaceAll('?', () => driver.createParameter('', count++));
    return this.runner.query(text, values) as Promise<Row[]>;
  }

  async each(...statements: string[]): Promise<void> {
    for (const statement of statements) await this.query(statement);
  }

  async note<Value>(id: string): Promise<Value | null> {
    const [row] = await this.query<{ value: string }>(
      'SELECT value FROM oneaccess_notes WHERE id = ?',
      id,
    );
    return row ? (JSON.parse(row.value) as Value) : null;
  }

  /** @param change Declares the value's type, and changes it in place. */
  async changeNote(id: string, change: (value: never) => void): Promise<void> {
    const value = await this.note(id);
    if (!value) return;
    change(value as never);
    await this.query(
      'UPDATE oneaccess_notes SET value = ? WHERE id = ?',
      JSON.stringify(value),
      id,
    );
  }
}
