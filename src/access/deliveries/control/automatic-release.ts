import { Injectable, Logger, type OnApplicationBootstrap } from '@nestjs/common';
import { messageOf, NotFoundError } from '../../../platform/common/errors.js';
import { Database } from '../../../platform/database/database.js';
import { Scheduler } from '../../../platform/database/scheduler.js';
import { unfinishedRestore } from '../../../records/journal/unfinished-restore.js';
import type { TrailDetails } from '../../../records/trail/trail-entry.interface.js';
import { inTrail, RECEIVER } from '../../../records/trail/trail.writer.js';
import { type MassRemoval, MassRemovalReader } from '../../leavers/mass-removal.reader.js';
import { MassRemovalRelease } from './mass-removal.release.js';

/** A service that was down has told nobody of the hold, and has missed the callbacks that would undo it. */
const AFTER_START_MS = 3_600_000;
const LOOK_MS = 5000;

/** Ends a hold of the automatic limit after a day. Nobody may be watching, and true leavers are held too. */
@Injectable()
export class AutomaticRelease implements OnApplicationBootstrap {
  private readonly logger = new Logger('Deliveries');
  private readonly startedAt = Date.now();

  constructor(
    private readonly database: Database,
    private readonly removal: MassRemovalReader,
    private readonly releaser: MassRemovalRelease,
    private readonly scheduler: Scheduler,
  ) {}

  onApplicationBootstrap(): void {
    this.scheduler.repeat(() => this.releaseIfDue().then(() => LOOK_MS));
  }

  async releaseIfDue(): Promise<void> {
    if (Date.now() < this.startedAt + AFTER_START_MS) return;
    try {
      const dueAt = await this.removal.releasesAt();
      if (
        !dueAt ||
        Date.now() < Date.parse(dueAt) ||
        (await unfinishedRestore(this.database.reader))
      )
        return;
      await this.release();
    } catch (error) {
      // Another replica was quicker.
      if (error instanceof NotFoundError) return;
      this.logger.warn({ message: 'Cannot release the mass removal', cause: messageOf(error) });
    }
  }

  private async release(): Promise<void> {
    const counts = ({ held, returned, closing }: MassRemoval): TrailDetails => ({
      held,
      returned,
      closing,
    });
    const entry = { ...RECEIVER, action: 'mass-removal.release' } as const;
    const removal = await inTrail(this.database, entry, () => this.releaser.release(), counts);
    this.logger.warn({ message: 'A mass removal was released by itself', ...counts(removal) });
  }
}
