import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type DataSource, QueryFailedError } from 'typeorm';
import { SetupError } from '../../platform/common/errors.js';
import type { DatabaseLocation } from '../../platform/config/parsers.js';
import { dialectFor } from '../../platform/database/database.js';
import type { Dialect, EntityList } from '../../platform/database/dialect.interface.js';

function assertDatabaseExists(location: DatabaseLocation): void {
  if (location.kind !== 'sqlite' || existsSync(location.path)) return;
  throw new SetupError(
    `There is no database at ${resolve(location.path)}. Run this in the service's folder, or set DATABASE_URL.`,
  );
}

/** Lends a reading connection. It creates no database, and migrates none. */
export async function withReader(
  location: DatabaseLocation,
  entities: EntityList,
  work: (reader: DataSource, dialect: Dialect) => Promise<void>,
): Promise<void> {
  assertDatabaseExists(location);
  const dialect = dialectFor(location);
  const reader = await dialect.openReader(entities).catch((error: unknown) => {
    throw error instanceof SetupError ? error : new SetupError(dialect.explain(error));
  });
  try {
    await work(reader, dialect);
  } catch (error) {
    throw error instanceof QueryFailedError ? new SetupError(dialect.explain(error)) : error;
  } finally {
    await reader.destroy();
  }
}
