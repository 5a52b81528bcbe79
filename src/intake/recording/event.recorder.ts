import { Injectable } from '@nestjs/common';
import { DeliveryStore } from '../../access/deliveries/queue/delivery.store.js';
import { HandlerRegistry } from '../../access/handlers/handler.registry.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { WriteQueue } from '../../platform/database/write-queue.js';
import { sentAtOf } from '../../protocol/envelope.js';
import { HintedError } from '../../protocol/hinted.error.js';
import { OneAccessError } from '../../protocol/oneaccess.error.js';
import type { Command } from '../../records/directory/changes/command.interface.js';
import { KeyHeldByLeaverError } from '../../records/directory/changes/key-taken.error.js';
import type { RecordKind } from '../../records/directory/record-kind.interface.js';
import { USERS } from '../../records/directory/record.kinds.js';
import type {
  DirectoryRecord,
  DisabledAs,
  Fields,
  Row,
  User,
} from '../../records/directory/records.js';
import { isLeftBehind, setAsideKey } from '../../records/directory/rows.js';
import { fingerprintOf } from '../../records/journal/fingerprint.js';
import { hasEventSince } from '../../records/journal/journal.writer.js';
import { RefusalStore } from '../../records/refusals/refusal.store.js';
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
    private readonly refusals: RefusalStore,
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
      const hint = { code: 'queueFull', count: MAX_WAITING } as const;
      throw new HintedError('500', 'The receiver is busy, try again later', hint);
    }
    const submission = (): Submission => ({
      fingerprint: fingerprintOf(envelope),
      type,
      sentAt: sentAtOf(envelope).toISOString(),
      receivedAt: new Date().toISOString(),
      payload,
      command,
      beforeCommit: this.registry.consultedOn(type),
      source: 'callback',
    });
    try {
      return await this.submit(submission());
    } catch (error) {
      if (!command || !(error instanceof KeyHeldByLeaverError)) throw error;
      await this.freeKey(command.kind, error);
      return this.submit(submission());
    }
  }

  /** Disables a user for reconciliation. False if an event has touched them since that sequence. */
  async disable(
    id: string,
    disabledAs: DisabledAs,
    since: number,
    isForced = false,
  ): Promise<boolean> {
    const { isDuplicate } = await this.submit({
      ...ownSubmission('reconcile', {
        action: 'update',
        kind: USERS,
        fields: { id, disabled: true },
        attributes: {},
        disabledAs,
      }),
      beforeCommit: this.registry.consultedOn('UPDATE_USER'),
      isForced,
      skipIf: async ({ transaction, staged }) =>
        staged.some(({ subjectId }) => subjectId === id) || hasEventSince(transaction, id, since),
    });
    return !isDuplicate;
  }

  /** Deletes a user whose delete OneAccess will never send, unless they have been enabled meanwhile. */
  async deleteLeftBehind(id: string): Promise<void> {
    await this.submit({
      ...ownSubmission('reconcile', {
        action: 'delete',
        kind: USERS,
        fields: { id },
        attributes: {},
      }),
      beforeCommit: this.registry.consultedOn('DELETE_USER'),
      skipIf: async ({ rows }) => {
        const row = (await rows.withId(id)) as Row<User> | undefined;
        return !row || !isLeftBehind(row);
      },
    });
  }

  /** Stores a record from a file. False if its id is known, since nothing is overwritten. */
  async import(command: Command): Promise<boolean> {
    const { isDuplicate } = await this.submit({
      skipIf: async ({ rows }) => (await rows.withId(command.fields.id as string)) !== undefined,
      ...ownSubmission('import', command),
    });
    return !isDuplicate;
  }

  /**
   * Renames a leaver from `li` to `li#ID`, disabled, so that the next `li` gets a record of their
   * own. A delete could not be undone, should OneAccess turn out to have the leaver still.
   */
  private async freeKey(
    kind: Command['kind'],
    { holder, disabledAs }: KeyHeldByLeaverError,
  ): Promise<void> {
    const { id, [kind.key]: key } = holder;
    const fields = { id, [kind.key]: setAsideKey(key, id), disabled: true };
    const rename = ownSubmission('reconcile', {
      action: 'update',
      kind,
      fields,
      attributes: {},
      disabledAs,
    });
    await this.submit({
      ...rename,
      beforeCommit: this.registry.consultedOn(rename.type),
      // Another event may have renamed, deleted or enabled the leaver meanwhile.
      skipIf: async ({ rows }) => {
        const present = await rows.withId(id);
        return (
          present?.deletedAt !== null ||
          present[kind.key] !== key ||
          present.disabled !== holder.disabled
        );
      },
    });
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
      const batch = new EventBatch(transaction, this.settings, this.refusals);
      const early = await batch.add(submissions);
      // A burst's first event starts the transaction, and the others arrive while it reads.
      const late = await batch.add(latecomers());
      await batch.write(this.registry.inPhase('after-commit'));
      return [...early, ...late];
    });
    this.deliveries.commits.next();
    return results;
  }
}
