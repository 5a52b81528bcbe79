import { Socket } from 'node:net';
import type { Client } from 'pg';
import { DataSource, QueryFailedError, type QueryRunner } from 'typeorm';
import { codeOf, messageOf } from '../common/errors.js';
import { LOCK_WAIT_MS, type Dialect, type EntityList } from './dialect.interface.js';

/** "oneacces" as a number: the advisory lock that every write transaction holds. */
const WRITE_LOCK = '8029466654601864563';
const CONNECT_WAIT_MS = 3000;
const ANSWER_WAIT_MS = 8000;
const NO_ANSWER = 'PostgreSQL did not answer in time';

/** A replica that freezes inside a transaction loses the lock after this long. */
const IDLE_LIMIT_MS = 15_000;

/** Connection, read-only standby, resources, locks, shutdown or cancel, and I/O. */
const OUTAGES = /^(08|25006|25P03|53|55P03|57|58)/;

export class PostgresDialect implements Dialect {
  readonly now = 'CAST(EXTRACT(EPOCH FROM clock_timestamp()) * 1000 AS BIGINT)';

  constructor(private readonly url: string) {}

  openReader(entities: EntityList): Promise<DataSource> {
    // pg's query_timeout would fail the query, but leave the dead connection in the pool.
    const stream = (): Socket => {
      const socket = new Socket();
      return socket.setTimeout(ANSWER_WAIT_MS, () => socket.destroy(new Error(NO_ANSWER)));
    };
    return this.open(entities, { max: 5, stream, idleTimeoutMillis: ANSWER_WAIT_MS / 2 });
  }

  openWriter(entities: EntityList): Promise<DataSource> {
    return this.open(entities, { max: 1 });
  }

  async begin(runner: QueryRunner, purpose: 'write' | 'migrate'): Promise<void> {
    // Settings are local to the transaction, so that they hold behind a pooler too.
    const limit = purpose === 'write' ? LOCK_WAIT_MS : 0;
    const begun = runner.query(`
      BEGIN ISOLATION LEVEL READ COMMITTED;
      SET LOCAL statement_timeout = ${limit};
      SET LOCAL idle_in_transaction_session_timeout = ${IDLE_LIMIT_MS};
      SELECT set_config('synchronous_commit', 'on', true)
        WHERE current_setting('synchronous_commit') = 'off';
      SELECT pg_advisory_xact_lock(${WRITE_LOCK})`);
    await (purpose === 'write' ? this.answered(runner, begun) : begun);
  }

  async rollBack(runner: QueryRunner): Promise<void> {
    // If this fails the connection is gone, and the server has rolled back.
    await this.answered(runner, runner.query('ROLLBACK')).catch(() => undefined);
  }

  async query(
    runner: QueryRunner,
    sql: string,
    parameters: readonly unknown[],
  ): Promise<unknown[]> {
    let count = 0;
    const numbered = sql.replaceAll('?', () => `$${(count += 1)}`);
    const result = await this.answered(runner, runner.query(numbered, [...parameters], true));
    return result.records as unknown[];
  }

  async interrupt(runner: QueryRunner): Promise<void> {
    const client = (await runner.connect()) as Client;
    client.connection.stream.destroy(new Error(NO_ANSWER));
  }

  isOutage(error: unknown): boolean {
    if (!(error instanceof QueryFailedError)) return false;
    // An error from the server has a severity; one without is the connection's.
    return !('severity' in error) || OUTAGES.test(codeOf(error) ?? '');
  }

  explain(error: unknown): string {
    return `Cannot use the PostgreSQL database (${messageOf(error)}). Check DATABASE_URL, and that its user may create tables.`;
  }

  async close(writer: DataSource): Promise<void> {
    await writer.destroy();
  }

  /** A server that vanished never closes the socket, so waiting for it needs a limit. */
  private async answered<T>(runner: QueryRunner, answer: Promise<T>): Promise<T> {
    const giveUp = (): void => void this.interrupt(runner).catch(() => undefined);
    const timer = setTimeout(giveUp, ANSWER_WAIT_MS);
    try {
      return await answer;
    } finally {
      clearTimeout(timer);
    }
  }

  private open(entities: EntityList, pool: object): Promise<DataSource> {
    return new DataSource({
      type: 'postgres',
      applicationName: 'oneaccess-receiver',
      connectTimeoutMS: CONNECT_WAIT_MS,
      installExtensions: false,
      // Given to pg itself, which reads the URL's TLS parameters and any password.
      extra: { connectionString: this.url, keepAlive: true, ...pool },
      entities,
    }).initialize();
  }
}
