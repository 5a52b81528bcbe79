import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type INestApplicationContext, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ENTITIES, OperationsModule } from '../../operations/operations.module.js';
import { messageOf, SetupError } from '../../platform/common/errors.js';
import { MODULE_OPTIONS } from '../../platform/config/module-options.js';
import { Settings } from '../../platform/config/settings.js';
import { OutageError } from '../../platform/database/database.js';
import { assertMigrated } from '../../platform/database/schema.js';
import { PlatformModule } from '../../platform/platform.module.js';
import { loadSettings } from './load-settings.js';
import { withReader } from './with-reader.js';

/** The receiver's services, without its routes or anything that runs in the background. */
@Module({ imports: [OperationsModule] })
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
  const providers = [
    { provide: MODULE_OPTIONS, useValue: {} },
    { provide: Settings, useValue: settings },
  ];
  const platform = PlatformModule.register(ENTITIES, { providers });
  const root = { module: CommandModule, imports: [platform] };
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
