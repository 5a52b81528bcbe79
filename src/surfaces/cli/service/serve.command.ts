import { setFlagsFromString } from 'node:v8';
import { blameHandler } from '../../../access/handlers/invoke.js';
import { messageOf, SetupError, stackOf } from '../../../platform/common/errors.js';
import { optionsFromVariables } from '../../../platform/config/options.js';
import { ServerSettings } from '../../../platform/config/server.settings.js';
import { Settings } from '../../../platform/config/settings.js';
import { isOptionVariable } from '../../../platform/config/variables.js';
import { PinoLogger } from '../../server/pino.logger.js';
import { startServer } from '../../server/start-server.js';
import { loadSettings, settingSources } from '../load-settings.js';

/** Under Docker's ten seconds. Whatever was acknowledged is on disk, so leaving loses nothing. */
const EXIT_DEADLINE_MS = 9000;

export async function run(): Promise<number> {
  // With memory to spare, V8 lets garbage grow to four times the live heap before it collects.
  setFlagsFromString('--heap-growing-percent=50');
  const stopRequested = new Promise<void>((resolve) => {
    const stop = (): void => {
      setTimeout(() => process.exit(0), EXIT_DEADLINE_MS);
      resolve();
    };
    process.on('SIGTERM', stop).on('SIGINT', stop);
  });
  const { options, server } = loadSettings((reader) => ({
    // The module reads these again. Here their faults join the server's, under their own names.
    checked: new Settings(reader),
    server: new ServerSettings(reader),
    options: optionsFromVariables(reader),
  }));

  const logger = new PinoLogger(server);
  for (const [name, value] of settingSources().flatMap((source) => Object.entries(source))) {
    if (value instanceof SetupError)
      logger.warn(`${name} ${value.message} It is ignored.`, 'Settings');
    if (!name.startsWith('ONEACCESS_') || isOptionVariable(name)) continue;
    logger.warn(`${name} is not a setting, and is ignored. Check its spelling.`, 'Settings');
  }
  // Whatever a handler leaves uncaught must not take the receiver down: OneAccess does not retry.
  const survive = (error: unknown): void => {
    if (blameHandler(error)) return;
    const facts = { cause: messageOf(error), stack: stackOf(error) };
    logger.error({ message: 'An error was not caught', ...facts }, 'Server');
  };
  process.on('uncaughtException', survive).on('unhandledRejection', survive);

  const running = await startServer(options, server, logger);
  await stopRequested;
  logger.log('Shutting down', 'Server');
  await running.stop();
  return 0;
}
