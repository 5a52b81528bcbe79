import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Module, type INestApplicationContext } from '@nestjs/common';
import { DiscoveryModule, NestFactory } from '@nestjs/core';
import { ACCOUNT_PROVIDERS } from '../accounts/account.providers.js';
import { messageOf, SetupError } from '../common/errors.js';
import { ChatRobot } from '../concerns/alerts/chat.robot.js';
import { ConcernReader } from '../concerns/concern.reader.js';
import { MODULE_OPTIONS } from '../config/config.providers.js';
import { Settings } from '../config/settings.js';
import { OutageError } from '../database/database.js';
import { assertMigrated } from '../database/schema.js';
import { DELIVERY_PROVIDERS } from '../deliveries/delivery.providers.js';
import { DIRECTORY_PROVIDERS } from '../directory/directory.providers.js';
import { HandlerRegistry } from '../handlers/handler.registry.js';
import { JournalReader } from '../journal/journal.reader.js';
import { LEAVER_PROVIDERS } from '../leavers/leaver.providers.js';
import { Reconciler } from '../reconciliation/reconciler.js';
import { ReportStore } from '../reconciliation/report.store.js';
import { Importer } from '../recording/importer.js';
import { RECORDING_PROVIDERS } from '../recording/recording.providers.js';
import { RefusalStore } from '../refusals/refusal.store.js';
import { Eraser } from '../retention/eraser.js';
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
    ...LEAVER_PROVIDERS,
    ...DELIVERY_PROVIDERS,
    ...ACCOUNT_PROVIDERS,
    ...RECORDING_PROVIDERS,
    RefusalStore,
    ReportStore,
    Reconciler,
    Importer,
    Eraser,
    ConcernReader,
    ChatRobot,
  ],
})
class CommandModule {}

/** Lends those services to a command, whether or not the receiver runs. */
export async function withReceiver<T>(
  work: (receiver: INestApplicationContext) => Promise<T>,
  { mayCreate = false } = {},
): Promise<T> {
  // A command takes no callbacks, so it does without their token and signature key.
  const settings = loadSettings((reader) => new Settings(reader), {
    ONEACCESS_TOKEN: randomUUID(),
    ONEACCESS_SIGNATURE_KEY: 'off',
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
  }
}
