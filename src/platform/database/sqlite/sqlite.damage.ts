import { existsSync, rmSync, writeFileSync } from 'node:fs';
import type { DataSource } from 'typeorm';
import { codeOf, messageOf } from '../../common/errors.js';

/**
 * Whether the database is known to be corrupt. The file `-damaged` says so to other processes and
 * to the next start, until the database passes SQLite's integrity check.
 */
export class Damage {
  private readonly marker: string;
  /** For a disk that does not take the marker. */
  private isMarkedInMemory = false;
  private checking: Promise<void> | undefined;

  /** @param connect Gives a new connection, whose cache hides nothing. */
  constructor(
    path: string,
    private readonly connect: () => Promise<DataSource>,
  ) {
    this.marker = `${path}-damaged`;
  }

  get isKnown(): boolean {
    return this.isMarkedInMemory || existsSync(this.marker);
  }

  /** Takes any query's error. A read whose lock was dropped can raise a false alarm, so it is checked. */
  notice(error: unknown): void {
    if (!isCorruption(error) || this.isKnown) return;
    this.mark(messageOf(error));
    this.checking ??= this.check()
      .catch(() => undefined)
      .finally(() => (this.checking = undefined));
  }

  /** Resolves when no check is under way. */
  async settled(): Promise<void> {
    await this.checking;
  }

  /** Reads the whole database. */
  async check(): Promise<void> {
    const connection = await this.connect();
    try {
      const verdict = await checkIntegrity(connection);
      if (verdict === 'ok') this.unmark();
      else this.mark(verdict);
    } catch (error) {
      if (isCorruption(error)) this.mark(messageOf(error));
    } finally {
      await connection.destroy();
    }
  }

  private unmark(): void {
    this.isMarkedInMemory = false;
    rmSync(this.marker, { force: true });
  }

  private mark(finding: string): void {
    try {
      writeFileSync(this.marker, `${finding}\n`, { mode: 0o600 });
    } catch {
      this.isMarkedInMemory = true;
    }
  }
}

/** Reads the whole database, and returns `ok` or its first fault. */
export async function checkIntegrity(connection: DataSource): Promise<string> {
  const [row] = await connection.query<[{ integrity_check: string }]>('PRAGMA integrity_check(1)');
  return row.integrity_check;
}

function isCorruption(error: unknown): boolean {
  return codeOf(error) === 'SQLITE_CORRUPT';
}
