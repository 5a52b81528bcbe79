import type { QueryRunner } from 'typeorm';

const MAX_KEPT = 200;

/** What we use of a driver beyond TypeORM. */
interface Connection {
  prepare(sql: string, done: (error: Error | null) => void): Statement;
}

interface Statement {
  all(values: readonly unknown[], done: (error: Error | null, rows: unknown[]) => void): void;
  finalize(done: (result: unknown) => void): void;
}

/**
 * Runs the statements of one connection, and keeps the latest for their next use. Preparing a
 * statement costs a trip to the driver's thread, as running it does.
 */
export class PreparedStatements {
  private readonly bySql = new Map<string, Statement>();

  async run(runner: QueryRunner, sql: string, parameters: readonly unknown[]): Promise<unknown[]> {
    const statement = this.bySql.get(sql) ?? (await prepare(runner, sql));
    // Taken out and put back, so that the map is in order of last use and holds no failed one.
    this.bySql.delete(sql);
    try {
      const rows = await new Promise<unknown[]>((resolve, reject) => {
        statement.all(parameters, (error, all) => (error ? reject(error) : resolve(all)));
      });
      this.bySql.set(sql, statement);
      await this.keepLatest(MAX_KEPT);
      return rows;
    } catch (error) {
      await finalize(statement);
      throw error;
    }
  }

  close(): Promise<void> {
    return this.keepLatest(0);
  }

  private async keepLatest(count: number): Promise<void> {
    for (const [sql, statement] of this.bySql) {
      if (this.bySql.size <= count) return;
      this.bySql.delete(sql);
      await finalize(statement);
    }
  }
}

async function prepare(runner: QueryRunner, sql: string): Promise<Statement> {
  const connection = (await runner.connect()) as Connection;
  return new Promise((resolve, reject) => {
    const statement: Statement = connection.prepare(sql, (error) =>
      error ? reject(error) : resolve(statement),
    );
  });
}

function finalize(statement: Statement): Promise<unknown> {
  return new Promise((resolve) => statement.finalize(resolve));
}
