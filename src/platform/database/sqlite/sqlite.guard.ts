import { Logger } from '@nestjs/common';
import type { DataSource } from 'typeorm';
import { BackgroundLoop } from '../../common/background-loop.js';
import { messageOf } from '../../common/errors.js';
import type { Damage } from './sqlite.damage.js';
import { sqliteError } from './sqlite.drivers.js';
import { OpenFiles, realPathOf } from './sqlite.files.js';
import type { LockKeeper } from './sqlite.keeper.js';
import { WriteTurn } from './sqlite.turn.js';

const WATCH_MS = 500;

/** Lets a transaction count as committed only if the next start will find it. */
export class CommitGuard {
  readonly turn: WriteTurn;
  private readonly files: OpenFiles;
  private readonly watcher = new BackgroundLoop(() => this.watch());
  private commitsAtBegin = 0;
  private lastWarning = '';

  constructor(
    path: string,
    private readonly writer: DataSource,
    private readonly keeper: LockKeeper,
    private readonly damage: Damage,
  ) {
    this.turn = new WriteTurn(realPathOf(path));
    this.files = new OpenFiles(path);
  }

  async start(): Promise<void> {
    await this.startKeeper();
    this.watcher.start();
  }

  /** Begins a transaction on the connection that `run` uses. `end` or `commit` must follow, unless it throws. */
  async begin(run: (sql: string) => Promise<unknown>): Promise<void> {
    await this.assertSound();
    if (this.turn.isFree()) {
      await run('BEGIN IMMEDIATE');
      this.commitsAtBegin = this.files.commits;
      if (this.turn.take()) return;
      await run('ROLLBACK');
    }
    throw sqliteError('BUSY', 'database is locked');
  }

  async commit(statement: () => Promise<unknown>): Promise<void> {
    if (this.files.commits !== this.commitsAtBegin) {
      throw new Error(
        "Something else committed in the middle of this transaction. A handler must write to the receiver's database through its manager alone.",
      );
    }
    await statement();
    this.end();
    await this.assertSound();
  }

  end(): void {
    this.turn.release();
  }

  async close(): Promise<void> {
    await this.watcher.stop();
    await this.damage.settled();
    // The last connection to close copies the log into the database, which must be the log's own.
    if (!this.files.overwritten()) await this.keeper.stop();
    await this.writer.destroy();
    await this.keeper.stop();
    this.files.close();
    this.turn.close();
  }

  private async assertSound(): Promise<void> {
    const overwritten = this.files.overwritten();
    if (overwritten || this.damage.isKnown) {
      const fault = overwritten ? `${overwritten} was overwritten` : 'The database is corrupt';
      throw sqliteError(
        'IOERR',
        `${fault}. Stop the service, and run: oneaccess-receiver restore FILE`,
      );
    }
    const displaced = this.files.displaced();
    if (!displaced) return;
    // A removed log can still be read through our descriptor, and has events that got code 200.
    await this.writer.query('PRAGMA wal_checkpoint');
    throw sqliteError(
      'IOERR',
      `${displaced} was removed or replaced while in use. Put it back if it was moved, or else restart the service.`,
    );
  }

  /** Without this, an idle service would not save a removed log, nor replace a killed keeper. */
  private async watch(): Promise<number> {
    this.turn.renew();
    try {
      if (!this.turn.isHeld) await this.assertSound();
      await this.startKeeper();
    } catch (error) {
      this.warn(messageOf(error));
    }
    return WATCH_MS;
  }

  private startKeeper(): Promise<void> {
    return this.keeper.start().catch((error: unknown) => {
      this.warn(
        `Cannot start the process that keeps the database's locks (${messageOf(error)}). No handler may open the database's files.`,
      );
    });
  }

  private warn(warning: string): void {
    if (warning !== this.lastWarning) new Logger('Database').warn(warning);
    this.lastWarning = warning;
  }
}
