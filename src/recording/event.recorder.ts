import { Injectable } from '@nestjs/common';
import { Settings } from '../config/settings.js';
import { Database } from '../database/database.js';
import { WriteQueue } from '../database/write-queue.js';
import { DeliveryStore } from '../deliveries/delivery.store.js';
import type { Command } from '../directory/command.interface.js';
import type { RecordKind } from '../directory/record-kind.interface.js';
import { USERS } from '../directory/record.kinds.js';
import type { DirectoryRecord, Fields } from '../directory/records.js';
import { HandlerRegistry } from '../handlers/handler.registry.js';
import { fingerprintOf } from '../journal/fingerprint.js';
import { sentAtOf } from '../protocol/envelope.js';
import { OneAccessError } from '../protocol/oneaccess.error.js';
import { EventBatch, type Result, type Submission } from './event.batch.js';
import type { IncomingEvent, Outcome } from './incoming.interface.js';
import { ownSubmission } from './own-submission.js';

const MAX_WAITING = 1000;

/** Stores each event exactly once. Its promises resolve only after a durable commit. */
@Injectable()
export class EventRecorder {
  // An event with before-commit handlers has a transaction to itself, so that no neighbour's
  // failure runs them twice and nothing that they do can harm a neighbour.
  private readonly queue = new WriteQueue(
    (submissions: Submission[], latecomers) => this.commit(submissions, latecomers),
    ({ beforeCommit }) => beforeCommit.length > 0,
  );

  constructor(
    private readonly database: Database,
    private readonly registry: HandlerRegistry,
    private readonly deliveries: DeliveryStore,
    private readonly settings: Settings,
  ) {}

  get queueDepth(): number {
    return this.queue.depth;
  }

  /** Records an event together with its change to the directory. */
  apply<R extends DirectoryRecord>(
    action: Command['action'],
    kind: RecordKind<R>,
    event: IncomingEvent<Fields<R>>,
  ): Promise<Outcome> {
    const { fields, attributes, fault } = event.payload;
    // Only a create or update that names its record has one to disable.
    const name = action === 'create' ? fields[kind.key] : fields.id;
    if (fault && (action === 'delete' || !name)) throw fault;
    const command: Command<R> = { action, kind, fields, attributes, fault };
    // The batch pairs each command with the rows of its own kind, so it needs no R.
    return this.record(event, command as unknown as Command);
  }

  async record({ envelope, type, payload }: IncomingEvent, command?: Command): Promise<Outcome> {
    if (this.queue.depth >= MAX_WAITING) {
      const hint = `${MAX_WAITING} events are waiting to be written: the database or a before-commit handler is slow.`;
      throw new OneAccessError('500', 'The receiver is busy, try again later', hint);
    }
    return this.submit({
      fingerprint: fingerprintOf(envelope),
      type,
      sentAt: sentAtOf(envelope).toISOString(),
      receivedAt: new Date().toISOString(),
      payload,
      command,
      beforeCommit: this.registry.consultedOn(type),
      source: 'callback',
    });
  }

  /** Disables a user for reconciliation. False if an event has touched them since that sequence. */
  async disable(id: string, since: number): Promise<boolean> {
    const { isDuplicate } = await this.submit({
      ...ownSubmission('reconcile', {
        action: 'update',
        kind: USERS,
        fields: { id, disabled: true },
        attributes: {},
      }),
      beforeCommit: this.registry.consultedOn('UPDATE_USER'),
      isMoot: async ({ transaction, staged }) => {
        const sql = 'SELECT 1 FROM oneaccess_events WHERE subject_id = ? AND sequence > ? LIMIT 1';
        return (
          staged.some(({ subjectId }) => subjectId === id) ||
          (await transaction.query(sql, [id, since])).length > 0
        );
      },
    });
    return !isDuplicate;
  }

  /** Stores a record from a file. False if its id is known, since nothing is overwritten. */
  async import(command: Command): Promise<boolean> {
    const { isDuplicate } = await this.submit({
      ...ownSubmission('import', command),
      isMoot: async ({ rows }) => (await rows.withId(command.fields.id as string)) !== undefined,
    });
    return !isDuplicate;
  }

  private async submit(submission: Submission): Promise<Outcome> {
    const result = await this.queue.add(submission);
    if (result instanceof OneAccessError) throw result;
    return result;
  }

  private async commit(
    submissions: Submission[],
    latecomers: () => Submission[],
  ): Promise<Result[]> {
    const results = await this.database.write(async (transaction) => {
      const batch = new EventBatch(transaction, this.settings);
      const early = await batch.add(submissions);
      // A burst's first event starts the transaction, and the others arrive while it reads.
      const late = await batch.add(latecomers());
      await batch.write(this.registry.inPhase('after-commit'));
      return [...early, ...late];
    });
    this.deliveries.news.next();
    return results;
  }
}
