import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type DataSource, QueryFailedError } from 'typeorm';
import { ENTITIES } from '../../operations/operations.module.js';
import { SetupError } from '../../platform/common/errors.js';
import type { DatabaseLocation } from '../../platform/config/parsers.js';
import { dialectFor } from '../../platform/database/database.js';
import type { Dialect, EntityList } from '../../platform/database/dialect.interface.js';
import { assertMigrated } from '../../platform/database/schema.js';

function assertDatabaseExists(location: DatabaseLocation): void {
  if (location.kind !== 'sqlite' || existsSync(location.path)) return;
  throw new SetupError(
    `There is no database at ${resolve(location.path)}. Run this in the service's folder, or set DATABASE_URL.`,
  );
}

/** Lends a reading connection. It creates no database, and migrates none. */
export async function withReader<T>(
  location: DatabaseLocation,
  entities: EntityList,
  work: (reader: DataSource, dialect: Dialect) => Promise<T>,
): Promise<T> {
  assertDatabaseExists(location);
  const dialect = dialectFor(location);
  const reader = await dialect.openReader(entities).catch((error: unknown) => {
    throw error instanceof SetupError ? error : new SetupError(dialect.explain(error));
  });
  try {
    return await work(reader, dialect);
  } catch (error) {
    throw error instanceof QueryFailedError ? new SetupError(dialect.explain(error)) : error;
  } finally {
    await reader.destroy();
  }
}

/** Undefined if the database is missing, damaged or another release's. */
export function readIfUsable<T>(
  location: DatabaseLocation,
  read: (reader: DataSource) => Promise<T>,
): Promise<T | undefined> {
  return withReader(location, ENTITIES, async (reader, dialect) => {
    await assertMigrated(dialect, reader);
    return read(reader);
  }).catch(() => undefined);
}
