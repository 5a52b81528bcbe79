import {
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
} from '@nestjs/common';
import { BackgroundLoop } from '../common/background-loop.js';
import { messageOf } from '../common/errors.js';
import { Settings } from '../config/settings.js';
import { Database } from '../database/database.js';
import { slots } from '../database/transaction.js';

/** Small, so that a callback never waits long behind a batch. */
const BATCH = 250;
const MAX_PAUSE_MS = 600_000;

const HAS_NO_DELIVERY = `NOT EXISTS (
  SELECT 1 FROM oneaccess_deliveries WHERE sequence = oneaccess_events.sequence)`;

/** Prunes old refusals, old events that no delivery needs, and the receipts of requests too old to replay. */
@Injectable()
export class RetentionService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('Retention');
  private readonly loop = new BackgroundLoop(() => this.sweep());

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  onApplicationBootstrap(): void {
    this.loop.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.loop.stop();
  }

  private async sweep(): Promise<number> {
    const { retention } = this.settings;
    const cutoff = new Date(Date.now() - retention).toISOString();
    try {
      // Before the events, or a refusal would outlast the event that resolved it.
      await this.database.write((transaction) =>
        transaction.query('DELETE FROM oneaccess_refusals WHERE at < ?', [cutoff]),
      );
      await this.pruneEvents(cutoff);
      await this.pruneReceipts(cutoff);
    } catch (error) {
      this.logger.warn({ message: 'Pruning failed and will be retried', cause: messageOf(error) });
    }
    return Math.min(retention, MAX_PAUSE_MS);
  }

  /** Walks the journal from its start until it meets a batch with nothing old in it. */
  private async pruneEvents(cutoff: string): Promise<void> {
    for (let position = 0; !this.loop.stopped;) {
      const rows = await this.database.reader.query<{ sequence: unknown; received_at: string }[]>(
        `SELECT sequence, received_at FROM oneaccess_events
         WHERE sequence > ${position} AND ${HAS_NO_DELIVERY} ORDER BY sequence LIMIT ${BATCH}`,
      );
      const old = rows.filter((row) => row.received_at < cutoff).map((row) => Number(row.sequence));
      if (old.length === 0) return;
      position = Math.max(...old);
      await this.database.write(async (transaction) => {
        await transaction.query(
          `DELETE FROM oneaccess_events WHERE sequence IN ${slots(old)}`,
          old,
        );
        await transaction.query(
          'UPDATE oneaccess_state SET pruned_through = ? WHERE pruned_through < ?',
          [position, position],
        );
      });
    }
  }

  /** Both times count: a request stamped ahead of our clock can be replayed for that much longer. */
  private async pruneReceipts(cutoff: string): Promise<void> {
    for (let pruned = BATCH; pruned === BATCH && !this.loop.stopped;) {
      const rows = await this.database.write((transaction) =>
        transaction.query(
          `DELETE FROM oneaccess_receipts WHERE fingerprint IN (
             SELECT fingerprint FROM oneaccess_receipts
             WHERE fingerprint < ? AND received_at < ? LIMIT ${BATCH})
           RETURNING fingerprint`,
          [cutoff, cutoff],
        ),
      );
      pruned = rows.length;
    }
  }
}
