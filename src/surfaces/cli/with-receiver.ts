import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type INestApplicationContext, Module } from '@nestjs/common';
import { DiscoveryModule, NestFactory } from '@nestjs/core';
import { ACCOUNT_PROVIDERS } from '../../access/accounts/account.providers.js';
import { DELIVERY_PROVIDERS } from '../../access/deliveries/delivery.providers.js';
import { HandlerRegistry } from '../../access/handlers/handler.registry.js';
import { LEAVER_PROVIDERS } from '../../access/leavers/leaver.providers.js';
import { Reconciler } from '../../intake/reconciliation/reconciler.js';
import { ReportStore } from '../../intake/reconciliation/report.store.js';
import { Importer } from '../../intake/recording/importer.js';
import { RECORDING_PROVIDERS } from '../../intake/recording/recording.providers.js';
import { ChatRobot } from '../../operations/concerns/alerts/chat.robot.js';
import { ConcernReader } from '../../operations/concerns/concern.reader.js';
import { Eraser } from '../../operations/retention/eraser.js';
import { messageOf, SetupError } from '../../platform/common/errors.js';
import { MODULE_OPTIONS } from '../../platform/config/config.providers.js';
import { Settings } from '../../platform/config/settings.js';
import { OutageError } from '../../platform/database/database.js';
import { assertMigrated } from '../../platform/database/schema.js';
import { DIRECTORY_PROVIDERS } from '../../records/directory/directory.providers.js';
import { JournalReader } from '../../records/journal/journal.reader.js';
import { RefusalStore } from '../../records/refusals/refusal.store.js';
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
