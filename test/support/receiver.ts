import { ServerSettings } from '../../src/config/server.settings.js';
import { SettingsReader } from '../../src/config/settings.reader.js';
import type { OneAccessOptions } from '../../src/index.js';
import { PinoLogger } from '../../src/server/pino.logger.js';
import { startServer } from '../../src/server/start-server.js';
import { afterTest } from './cleanup.js';
import { clientOf, SECRETS } from './client.js';
import { scratchDatabase } from './database.js';

/** The standalone service inside the test's process, on loopback, until the test ends. */
export async function startReceiver(options: OneAccessOptions = {}) {
  const databaseUrl = options.databaseUrl ?? (await scratchDatabase());
  const settings = new ServerSettings(new SettingsReader([{ HOST: '127.0.0.1', PORT: '0' }]));
  const logs: any[] = [];
  const logger = new PinoLogger(settings, { write: (line) => logs.push(JSON.parse(line)) });
  const all = { ...SECRETS, ...options, databaseUrl };
  const server = await startServer(all, settings, logger);
  let stopped: Promise<void> | undefined;
  const stop = () => (stopped ??= server.stop());
  afterTest(stop);
  const { token, signatureKey, encryptionKey } = all;
  const algorithm = all.algorithm?.includes('ECB') ? 'ECB' : 'GCM';
  return {
    ...clientOf(server.origin, { token, signatureKey, encryptionKey, algorithm }),
    databaseUrl,
    logs,
    stop,
  };
}

export type Receiver = Awaited<ReturnType<typeof startReceiver>>;
