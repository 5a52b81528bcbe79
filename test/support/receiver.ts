import { ServerSettings } from '../../src/platform/config/server.settings.js';
import { SettingsReader } from '../../src/platform/config/settings.reader.js';
import type { OneAccessOptions } from '../../src/index.js';
import { PinoLogger } from '../../src/surfaces/server/pino.logger.js';
import { startServer } from '../../src/surfaces/server/start-server.js';
import { afterTest, forWholeFile } from './cleanup.js';
import { clientOf, SECRETS } from './client.js';
import { connect, POSTGRES_URL, migratedDatabase } from './database.js';

/** The standalone service inside the test's process, on loopback, until the test ends. */
export async function startReceiver(options: OneAccessOptions = {}) {
  const databaseUrl = options.databaseUrl ?? (await migratedDatabase());
  const settings = new ServerSettings(new SettingsReader([{ HOST: '127.0.0.1', PORT: '0' }]));
  const logs: any[] = [];
  const logger = new PinoLogger(settings, { write: (line) => logs.push(JSON.parse(line)) });
  const all = { ...SECRETS, ...options, databaseUrl };
  const server = await startServer(all, settings, logger);
  let stopped: Promise<void> | undefined;
  const stop = () => (stopped ??= server.stop());
  afterTest(stop);
  const { token, encryptionKey } = all;
  const signatureKey = /^off$/i.test(all.signatureKey) ? '' : all.signatureKey;
  const algorithm = all.algorithm?.includes('ECB') ? 'ECB' : 'GCM';
  return {
    ...clientOf(server.origin, { token, signatureKey, encryptionKey, algorithm }),
    databaseUrl,
    logs,
    stop,
  };
}

export type Receiver = Awaited<ReturnType<typeof startReceiver>>;

/** What the running receiver needs, and no callback or request of a test changes. */
const KEPT_TABLES = /_(migrations|state|leases|subscriptions)$/;

/**
 * One receiver with the default options for all tests of a file. Each finds no records, leavers or held
 * mass removal. Sequence numbers and metrics go on, and an earlier test's refusal may be stored late.
 */
export function sharedReceiver() {
  const receiver = {} as Receiver;
  let connection: Awaited<ReturnType<typeof connect>>;
  let emptying: string[];
  forWholeFile(async () => {
    Object.assign(receiver, await startReceiver());
    connection = await connect(receiver.databaseUrl);
    afterTest(() => connection.destroy());
    const tables = await connection.query(
      POSTGRES_URL
        ? 'SELECT tablename AS name FROM pg_tables'
        : "SELECT name FROM sqlite_master WHERE type = 'table'",
    );
    const notes = await connection.query('SELECT id FROM oneaccess_notes');
    const isLater = `id NOT IN ('${notes.map(({ id }) => id).join("', '")}')`;
    emptying = tables
      .filter(({ name }) => name.startsWith('oneaccess_') && !KEPT_TABLES.test(name))
      .map(
        ({ name }) => `DELETE FROM ${name}${name.endsWith('_notes') ? ` WHERE ${isLater}` : ''}`,
      );
  });
  beforeEach(async () => {
    for (const statement of emptying) await connection.query(statement);
  });
  return receiver;
}
