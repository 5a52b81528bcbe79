import { v7 as timeOrderedUuid } from 'uuid';
import { enqueue } from '../../access/deliveries/queue/enqueue.js';
import {
  addHandler,
  lastingHandlers,
  type Subscription,
} from '../../access/deliveries/queue/handler.entity.js';
import { chosenId, replyText, runBeforeCommit } from '../../access/handlers/before-commit.js';
import type { Handler } from '../../access/handlers/handler.js';
import { selects } from '../../access/handlers/selection.js';
import { applyBrake, holdsOn, removedAmong } from '../../access/leavers/brake.js';
import { addLeavers } from '../../access/leavers/ledger.js';
import { noteReturns } from '../../access/leavers/returns.js';
import type { Settings } from '../../platform/config/settings.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { OneAccessError } from '../../protocol/oneaccess.error.js';
import { ChangePlanner, type Rules } from '../../records/directory/changes/change.planner.js';
import type {
  Change,
  Command,
  EventTimes,
} from '../../records/directory/changes/command.interface.js';
import { KeyHeldByLeaverError } from '../../records/directory/changes/key-taken.error.js';
import { WorkingSet } from '../../records/directory/changes/working-set.js';
import { isAboutHolder } from '../../records/directory/person.js';
import { withConsequences } from '../../records/journal/consequences.js';
import type { EventDraft } from '../../records/journal/event.js';
import { appendEvents } from '../../records/journal/journal.writer.js';
import { addReceipts, findReceipts, type Receipt } from '../../records/journal/receipts.js';
import type { RefusalStore } from '../../records/refusals/refusal.store.js';
import type { Outcome, Payload } from './incoming.interface.js';

export interface Submission extends EventTimes {
  /** Identifies the request, so that a repeat of it is known. Our own events have none. */
  fingerprint?: string;
  /** Asked under the write lock. If true, nothing is stored, and the outcome is a duplicate's. */
  skipIf?: (context: {
    transaction: Transaction;
    staged: readonly EventDraft[];
    rows: WorkingSet;
  }) => Promise<boolean>;
  type: string;
  source: EventDraft['source'];
  payload: Payload;
  /** Absent for a type that a handler took on. */
  command: Command | undefined;
  beforeCommit: readonly Handler[];
  /** An operator has insisted on it, so the automatic brake lets it pass. */
  isForced?: boolean;
}

export type Result = Outcome | OneAccessError;

type Answer = Pick<Outcome, 'reply' | 'subjectId'> & { refusal?: OneAccessError };

/**
 * The work of one transaction: the duplicate check, the directory change, the journal entry and its
 * deliveries, for several events at once. It reads first, decides in memory, and writes last.
 */
export class EventBatch {
  private readonly rows = new Map<Command['kind'], WorkingSet>();
  private readonly answers = new Map<string, Answer>();
  private readonly receipts: Receipt[] = [];
  private readonly drafts: EventDraft[] = [];
  /** The ids of the events whose record was there before, and so may be in the ledger. */
  private readonly aboutKnownRecords = new Set<string>();
  private readonly forced = new Set<string>();
  private handlers: Subscription[] | undefined;

  constructor(
    private readonly transaction: Transaction,
    private readonly rules: Rules & Pick<Settings, 'leaverLimit' | 'secretFields'>,
    private readonly refusals: RefusalStore,
  ) {}

  /** Decides the events in order, each seeing the effect of those before it. */
  async add(submissions: readonly Submission[]): Promise<Result[]> {
    await this.read(submissions);
    const results: Result[] = [];
    for (const submission of submissions) {
      try {
        results.push(await this.accept(submission));
      } catch (error) {
        // A refused event has staged nothing. Only what its handlers wrote needs a rollback.
        if (!(error instanceof OneAccessError) || submission.beforeCommit.length > 0) throw error;
        results.push(error);
      }
    }
    return results;
  }

  /** @param own This process's after-commit handlers, in case the database does not know them yet. */
  async write(own: readonly Subscription[]): Promise<void> {
    for (const rows of this.rows.values()) await rows.save();
    await addReceipts(this.transaction, this.receipts);
    const events = await appendEvents(this.transaction, this.drafts);
    const brakes = await applyBrake(this.transaction, events, this.rules.leaverLimit, this.forced);
    await addLeavers(this.transaction, events, brakes, this.rules.personField);
    await noteReturns(this.transaction, events, this.aboutKnownRecords, this.rules.personField);
    const holds = await holdsOn(this.transaction, events, brakes);
    const unknown = own.filter(({ name }) => !this.handlers?.some((known) => known.name === name));
    for (const { name } of unknown) await addHandler(this.transaction, name);
    await enqueue(this.transaction, events, [...own, ...(this.handlers ?? [])], holds);
  }

  /**
   * The reads go out together, to save round trips. Writes must go one by one: after a fault has ended
   * the transaction, SQLite would commit the next write by itself.
   */
  private async read(submissions: readonly Submission[]): Promise<void> {
    const { transaction } = this;
    [this.handlers] = await Promise.all([
      this.handlers ?? lastingHandlers(transaction),
      this.readReceipts(submissions),
      this.readRows(submissions.flatMap(({ command }) => command ?? [])),
    ]);
  }

  private async readReceipts(submissions: readonly Submission[]): Promise<void> {
    const fingerprints = submissions.flatMap((submission) => submission.fingerprint ?? []);
    for (const receipt of await findReceipts(this.transaction, fingerprints)) {
      const { reply, subjectId } = receipt;
      const refusal = receipt.refusal ? new OneAccessError('400', receipt.refusal) : undefined;
      this.answers.set(receipt.fingerprint, { reply, subjectId, refusal });
    }
  }

  private async readRows(commands: readonly Command[]): Promise<void> {
    for (const kind of new Set(commands.map((command) => command.kind))) {
      const rows =
        this.rows.get(kind) ?? new WorkingSet(this.transaction, kind, this.rules.secretFields);
      await rows.preload(commands.filter((command) => command.kind === kind));
      this.rows.set(kind, rows);
    }
  }

  private async accept(submission: Submission): Promise<Result> {
    const { fingerprint, receivedAt, command } = submission;
    if (await this.shouldSkip(submission))
      return { reply: null, subjectId: null, isDuplicate: true };
    const earlier = this.answers.get(fingerprint ?? '');
    const answer =
      earlier ?? (await (command ? this.change(submission, command) : this.handOver(submission)));
    const { reply, subjectId, refusal } = answer;
    if (fingerprint && !earlier) {
      this.answers.set(fingerprint, answer);
      this.receipts.push({ ...answer, fingerprint, receivedAt, refusal: refusal?.message ?? null });
    }
    return refusal ?? { reply, subjectId, isDuplicate: Boolean(earlier) };
  }

  private shouldSkip({ skipIf, command }: Submission): Promise<boolean> | false {
    if (!skipIf || !command) return false;
    const rows = this.rows.get(command.kind) as WorkingSet;
    return skipIf({ transaction: this.transaction, staged: this.drafts, rows });
  }

  private async change(submission: Submission, command: Command): Promise<Answer> {
    const rows = this.rows.get(command.kind) as WorkingSet;
    const planner = new ChangePlanner(rows, command, submission, this.rules);
    let change = await planner.plan();
    if (!change) return { reply: null, subjectId: command.fields.id ?? null };
    if (command.action === 'create' && change.previous) {
      // If OneAccess has tried to delete the holder of the key, this create is someone else's.
      const { kind } = command;
      const hasLeft = await this.refusals.hasRefusedDelete(
        this.transaction,
        kind.noun,
        change.previous,
      );
      if (hasLeft) throw new KeyHeldByLeaverError(kind, change.previous, 'leftover');
    }

    if (command.action === 'create' && !change.previous) {
      const oldId = await this.removedNamesake(rows, command);
      if (oldId) change = await planner.planWithId(oldId);
    }

    const eventId = timeOrderedUuid();
    for (const handler of submission.beforeCommit) {
      const event = draft(eventId, submission, change);
      if (!selects(handler.on, event)) continue;
      const result = await this.consult(handler, event, submission);
      const isNew = command.action === 'create' && !change.previous;
      const id = isNew ? chosenId(handler, result) : undefined;
      if (id !== undefined) change = await planner.planWithId(id);
    }
    const { row, record, refusal } = change;
    if (rows.has(row.id)) this.aboutKnownRecords.add(eventId);
    if (submission.isForced) this.forced.add(eventId);
    rows.stage(row);
    this.drafts.push(draft(eventId, submission, change));
    return { reply: record && JSON.stringify({ id: row.id }), subjectId: row.id, refusal };
  }

  /** While a mass removal is held, someone deleted in it who is created again gets their id back. */
  private async removedNamesake(
    rows: WorkingSet,
    { kind, fields, attributes }: Command,
  ): Promise<string | undefined> {
    if (kind.noun !== 'user') return undefined;
    const namesakes = await rows.everWithKey(fields[kind.key]);
    const deleted = namesakes.filter((row) => row.deletedAt && row[kind.key] === fields[kind.key]);
    const removed = await removedAmong(
      this.transaction,
      deleted.map(({ id }) => id),
    );
    const created = { ...fields, attributes };
    return removed.findLast((user) => isAboutHolder(created, user, true, this.rules.personField))
      ?.id;
  }

  /** A type that the receiver does not know is answered by the handler that took it on. */
  private async handOver(submission: Submission): Promise<Answer> {
    const event = draft(timeOrderedUuid(), submission);
    let reply: string | null = null;
    for (const handler of submission.beforeCommit) {
      const result = await this.consult(handler, event, submission);
      if (handler.newTypes.includes(event.type)) reply ??= replyText(handler, result);
    }
    this.drafts.push(event);
    return { reply, subjectId: null };
  }

  private consult(handler: Handler, event: EventDraft, { payload }: Submission): Promise<unknown> {
    const withSecrets = { ...event, payload: payload.withSecrets };
    return runBeforeCommit(handler, withSecrets, this.transaction, payload.redact);
  }
}

function draft(id: string, submission: Submission, change?: Change): EventDraft {
  const { type, sentAt, receivedAt, payload, source } = submission;
  const { row, record = null, previous = null, changed = [] } = change ?? {};
  const subjectId = row?.id ?? null;
  return withConsequences({
    id,
    type,
    subjectId,
    sentAt,
    receivedAt,
    payload: payload.open,
    record,
    previous,
    changed,
    source,
  });
}
