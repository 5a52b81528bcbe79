import { Socket } from 'node:net';
import type { Client, QueryResult } from 'pg';
import { DataSource, QueryFailedError, type QueryRunner } from 'typeorm';
import { codeOf, SetupError } from '../../common/errors.js';
import { type Dialect, type EntityList, LOCK_WAIT_MS } from '../dialect.interface.js';
import { explainPostgres, NO_ANSWER } from './postgres.advice.js';
import { PostgresClient } from './postgres.client.js';
import { connectionOptionsOf } from './postgres.url.js';

/** "oneacces" as a number: the advisory lock that every write transaction holds. */
const WRITE_LOCK = '8029466654601864563';
const CONNECT_WAIT_MS = 3000;
const ANSWER_WAIT_MS = 8000;

/** A replica that freezes inside a transaction loses the lock after this long. */
const IDLE_LIMIT_MS = 15_000;

/** Connection, read-only standby, resources, locks, shutdown or cancel, and I/O. */
const OUTAGES = /^(08|25006|25P03|53|55P03|57|58)/;

/**
 * SQL that turns the server's query compiler off, where it has one. That starts by a query's estimated
 * cost: with 7,000 refusals it spent seconds on listing the open ones, which takes 50 ms without it.
 */
const withoutJit = (scope: 'session' | 'transaction'): string =>
  `CASE current_setting('jit', true) WHEN 'on' THEN set_config('jit', 'off', ${scope === 'transaction'}) END`;

/** The schemas on the search path that have our tables, the one in use first. */
const OUR_SCHEMAS = `SELECT quote_ident(name) AS name
  FROM unnest(current_schemas(false)) WITH ORDINALITY AS path (name, place)
  WHERE to_regclass(quote_ident(name) || '.oneaccess_migrations') IS NOT NULL ORDER BY place`;

/**
 * A schema with our tables that the search path has lost: the path is the server's default, follows
 * the role's name, or lists the schema to no effect. Any other path was chosen to leave it out.
 */
const LOST_SCHEMA = `SELECT quote_ident(nspname) AS name
  FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace, pg_settings path
  WHERE relname = 'oneaccess_migrations' AND path.name = 'search_path'
    AND (path.source IN ('default', 'configuration file')
      OR regexp_split_to_array(replace(path.setting, '"', ''), ' *, *') && ARRAY['$user', CAST(nspname AS TEXT)])`;

export class PostgresDialect implements Dialect {
  readonly name = 'PostgreSQL';
  readonly now = 'CAST(EXTRACT(EPOCH FROM clock_timestamp()) * 1000 AS BIGINT)';

  private readonly readerSockets = new Set<Socket>();
  private wasReadOnly = false;

  constructor(private readonly url: string) {}

  openReader(entities: EntityList): Promise<DataSource> {
    const stream = (): Socket => {
      const socket = new Socket().on('close', () => this.readerSockets.delete(socket));
      this.readerSockets.add(socket);
      return socket;
    };
    const waits = { answerWaitMs: ANSWER_WAIT_MS, idleTimeoutMillis: ANSWER_WAIT_MS / 2 };
    // A pooler makes up the process id that it tells us. Its sessions serve other clients too.
    const onConnect = (client: PostgresClient): Promise<unknown> =>
      client.query(`SELECT ${withoutJit('session')} WHERE pg_backend_pid() = ${client.processID}`);
    return this.open(entities, { max: 5, stream, onConnect, ...waits });
  }

  openWriter(entities: EntityList): Promise<DataSource> {
    // Pipelined, statements that are issued together share a round trip.
    return this.open(entities, { max: 1, pipeline: true });
  }

  async inspect(reader: DataSource): Promise<{ hasTables: boolean; warnings: string[] }> {
    // Asked first, or tables that another replica makes in between would seem to be lost.
    const [lost] = await reader.query<{ name: string }[]>(LOST_SCHEMA);
    const [used, ...hidden] = await reader.query<{ name: string }[]>(OUR_SCHEMAS);
    if (lost && !used) throw tablesOffPath(lost.name);
    const warnings = hidden.map(
      ({ name }) =>
        `The schema ${name} also has our tables, and those in ${used?.name ?? ''} hide them. Drop the set that is empty.`,
    );
    const [{ server_encoding: encoding }] =
      await reader.query<[{ server_encoding: string }]>('SHOW server_encoding');
    // SQL_ASCII converts nothing, so it keeps UTF-8 as it is.
    if (encoding !== 'UTF8' && encoding !== 'SQL_ASCII') {
      const problem = `The database's encoding is ${encoding}, which cannot hold every name, so some events would be lost. Use one made with: CREATE DATABASE NAME ENCODING 'UTF8' TEMPLATE template0`;
      if (!used) throw new SetupError(problem);
      warnings.push(problem);
    }
    return { hasTables: Boolean(used), warnings };
  }

  async begin(runner: QueryRunner, purpose: 'write' | 'migrate'): Promise<void> {
    const client = (await runner.connect()) as Client;
    // Settings are local to the transaction, so that they hold behind a pooler too.
    const limit = purpose === 'write' ? LOCK_WAIT_MS : 0;
    const begun = client.query(`
      BEGIN ISOLATION LEVEL READ COMMITTED;
      SET LOCAL statement_timeout = ${limit};
      SET LOCAL idle_in_transaction_session_timeout = ${IDLE_LIMIT_MS};
      SELECT pg_advisory_xact_lock(${WRITE_LOCK}), ${withoutJit('transaction')},
        current_setting('transaction_read_only') = 'on' AS read_only,
        CASE WHEN current_setting('synchronous_commit') NOT IN ('on', 'remote_apply')
          THEN set_config('synchronous_commit', 'on', true) END`);
    // For several statements pg gives a list of results, which its types do not tell.
    const results: unknown = await (purpose === 'write' ? this.answered(runner, begun) : begun);
    const [state] = (results as QueryResult<{ read_only: boolean }>[]).at(-1)?.rows ?? [];
    await this.followPrimary(client, state?.read_only ?? false);
    if (purpose === 'migrate') await this.enterOurSchema(runner);
  }

  async commit(runner: QueryRunner): Promise<void> {
    await this.query(runner, 'COMMIT', []);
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

  async advanceSerial(runner: QueryRunner, table: string, key: string, to: number): Promise<void> {
    const serial = `pg_get_serial_sequence('${table}', '${key}')`;
    await this.query(runner, `SELECT setval(${serial}, GREATEST(nextval(${serial}), ${to}))`, []);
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
    return explainPostgres(error);
  }

  async close(writer: DataSource): Promise<void> {
    await writer.destroy();
  }

  /** New tables belong beside the old, even if another schema has since come first on the path. */
  private async enterOurSchema(runner: QueryRunner): Promise<void> {
    await runner.query(
      `SELECT set_config('search_path', name, true) FROM (${OUR_SCHEMAS} LIMIT 1) AS ours`,
    );
    runner.connection.driver.schema = await runner.getCurrentSchema();
  }

  /** After a switchover, open connections stay with the demoted server. New ones look the name up. */
  private async followPrimary(writer: Client, isReadOnly: boolean): Promise<void> {
    const hasMoved = this.wasReadOnly && !isReadOnly;
    this.wasReadOnly = isReadOnly;
    if (hasMoved) for (const socket of this.readerSockets) socket.destroy();
    if (!isReadOnly) return;
    await writer.end();
    throw Object.assign(new Error('The server is read-only'), { code: '25006' });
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

  private async open(entities: EntityList, pool: object): Promise<DataSource> {
    // Loaded here, so that a service on SQLite does without pg.
    const { PostgresClient } = await import('./postgres.client.js');
    return new DataSource({
      type: 'postgres',
      applicationName: 'oneaccess-receiver',
      connectTimeoutMS: CONNECT_WAIT_MS,
      installExtensions: false,
      // Given to pg itself, which reads the URL's TLS parameters and any password.
      extra: { ...connectionOptionsOf(this.url), Client: PostgresClient, ...pool },
      entities,
    }).initialize();
  }
}

function tablesOffPath(schema: string): SetupError {
  return new SetupError(
    `Our tables are in the schema ${schema}, where this role does not find them. Log in as their owner, or grant this role that one and run: ALTER ROLE NAME SET search_path = ${schema}. For a second, separate set, set search_path to another schema.`,
  );
}
