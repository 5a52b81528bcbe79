import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Module, type INestApplicationContext } from '@nestjs/common';
import { DiscoveryModule, NestFactory } from '@nestjs/core';
import { messageOf, SetupError } from '../common/errors.js';
import { MODULE_OPTIONS } from '../config/config.providers.js';
import { Settings } from '../config/settings.js';
import { OutageError } from '../database/database.js';
import { assertMigrated } from '../database/schema.js';
import { DELIVERY_PROVIDERS } from '../deliveries/delivery.providers.js';
import { DIRECTORY_PROVIDERS } from '../directory/directory.providers.js';
import { HandlerRegistry } from '../handlers/handler.registry.js';
import { JournalReader } from '../journal/journal.reader.js';
import { ReportStore } from '../journal/report.store.js';
import { Reconciler } from '../reconciliation/reconciler.js';
import { Importer } from '../recording/importer.js';
import { RECORDING_PROVIDERS } from '../recording/recording.providers.js';
import { loadSettings } from './load-settings.js';
import { withReader } from './with-reader.js';

/** The receiver's services, without its routes or anything that runs in the background. */
@Module({
  imports: [DiscoveryModule],
  providers: [
    { provide: MODULE_OPTIONS, useValue: {} },
    ...DIRECTORY_PROVIDERS,
    JournalReader,
    HandlerRegistry,
    ...DELIVERY_PROVIDERS,
    ...RECORDING_PROVIDERS,
    ReportStore,
    Reconciler,
    Importer,
  ],
})
class CommandModule {}

/** Lends those services to a command, whether or not the receiver runs. */
export async function withReceiver<T>(
  work: (receiver: INestApplicationContext) => Promise<T>,
  { mayCreate = false } = {},
): Promise<T> {
  // A command takes no callbacks, so it does without their token.
  const settings = loadSettings((reader) => new Settings(reader), {
    ONEACCESS_TOKEN: randomUUID(),
  });
  const { database } = settings;
  if (mayCreate && database.kind === 'sqlite' && !existsSync(database.path)) {
    // In the wrong folder, this is the only sign that the service will never see the result.
    console.error(`Making a new database: ${resolve(database.path)}`);
  } else {
    // Only the service migrates, since it also notes which handlers a command must deliver to.
    await withReader(database, [], (reader, dialect) => assertMigrated(dialect, reader, mayCreate));
  }
  const root = { module: CommandModule, providers: [{ provide: Settings, useValue: settings }] };
  const receiver = await NestFactory.createApplicationContext(root, {
    logger: false,
    abortOnError: false,
  });
  try {
    return await work(receiver);
  } catch (error) {
    throw error instanceof OutageError ? new SetupError(messageOf(error)) : error;
  } finally {
    await receiver.close();
    // A handler file may have left a timer or a socket open.
    setTimeout(() => process.stdout.write('', () => process.exit()), 100).unref();
  }
}
