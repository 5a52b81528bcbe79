import { v7 as timeOrderedUuid } from 'uuid';
import type { Transaction } from '../database/transaction.js';
import { laneOf } from '../deliveries/delivery.entity.js';
import { enqueue, type Entry } from '../deliveries/enqueue.js';
import {
  announcements,
  type Announcement,
  type Subscription,
} from '../deliveries/subscriptions.js';
import { ChangePlanner, type Rules } from '../directory/change.planner.js';
import type { Change, Command, EventTimes } from '../directory/command.interface.js';
import { WorkingSet } from '../directory/working-set.js';
import { chosenId, replyText, runBeforeCommit } from '../handlers/before-commit.js';
import type { Handler } from '../handlers/handler.js';
import { selects } from '../handlers/selection.js';
import { appendEvents } from '../journal/append-events.js';
import { withConsequences } from '../journal/consequences.js';
import type { EventDraft } from '../journal/event.js';
import { ReceiptEntity } from '../journal/receipt.entity.js';
import { OneAccessError } from '../protocol/oneaccess.error.js';
import type { Outcome, Payload } from './incoming.interface.js';

export interface Submission extends EventTimes {
  /** Absent where no request brought it, so that none can repeat it. */
  fingerprint?: string;
  /** Whether to leave the record alone after all, asked under the write lock. */
  isMoot?: (context: {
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
  private readonly receipts: ReceiptEntity[] = [];
  private readonly entries: Entry[] = [];
  private announced: Announcement[] | undefined;

  constructor(
    private readonly transaction: Transaction,
    private readonly rules: Rules,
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

  /** @param own This process's after-commit handlers. Those of other replicas are looked up. */
  async write(own: readonly Subscription[]): Promise<void> {
    for (const rows of this.rows.values()) await rows.save();
    await this.transaction.insert(ReceiptEntity, this.receipts);
    const events = this.entries.map(({ event }) => event);
    const sequences = await appendEvents(this.transaction, events);
    await enqueue(this.transaction, this.entries, sequences, own, this.announced ?? []);
  }

  /** Side by side, to save round trips. Writes cannot be: SQLite would commit one that follows a fault. */
  private async read(submissions: readonly Submission[]): Promise<void> {
    const { transaction } = this;
    [this.announced] = await Promise.all([
      this.announced ?? announcements(transaction, transaction.dialect),
      this.readReceipts(submissions),
      this.readRows(submissions.flatMap(({ command }) => command ?? [])),
    ]);
  }

  private async readReceipts(submissions: readonly Submission[]): Promise<void> {
    const fingerprint = submissions.flatMap((submission) => submission.fingerprint ?? []);
    for (const receipt of await this.transaction.find(ReceiptEntity, { fingerprint })) {
      const { reply, subjectId } = receipt;
      const refusal = receipt.refusal ? new OneAccessError('400', receipt.refusal) : undefined;
      this.answers.set(receipt.fingerprint, { reply, subjectId, refusal });
    }
  }

  private async readRows(commands: readonly Command[]): Promise<void> {
    for (const kind of new Set(commands.map((command) => command.kind))) {
      const rows = this.rows.get(kind) ?? new WorkingSet(this.transaction, kind);
      await rows.preload(commands.filter((command) => command.kind === kind));
      this.rows.set(kind, rows);
    }
  }

  private async accept(submission: Submission): Promise<Result> {
    const { fingerprint, receivedAt, command } = submission;
    if (await this.isMoot(submission)) return { reply: null, subjectId: null, isDuplicate: true };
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

  private isMoot({ isMoot, command }: Submission): Promise<boolean> | false {
    if (!isMoot || !command) return false;
    const [staged, rows] = [
      this.entries.map(({ event }) => event),
      this.rows.get(command.kind) as WorkingSet,
    ];
    return isMoot({ transaction: this.transaction, staged, rows });
  }

  private async change(submission: Submission, command: Command): Promise<Answer> {
    const rows = this.rows.get(command.kind) as WorkingSet;
    const planner = new ChangePlanner(rows, command, submission, this.rules);
    let change = await planner.plan();
    if (!change) return { reply: null, subjectId: command.fields.id ?? null };

    const eventId = timeOrderedUuid();
    for (const handler of submission.beforeCommit) {
      const event = draft(eventId, submission, change);
      if (!selects(handler.on, event)) continue;
      const result = await this.consult(handler, event, submission);
      const isNew = command.action === 'create' && !change.previous;
      const id = isNew ? chosenId(handler, result) : undefined;
      if (id !== undefined) change = await planner.planWithId(id);
    }
    rows.stage(change.row);
    const { row, record, predecessorId, refusal } = change;
    const { noun } = command.kind;
    this.entries.push({
      event: draft(eventId, submission, change),
      lane: laneOf(noun, row.id),
      afterLane: predecessorId && laneOf(noun, predecessorId),
    });
    return { reply: record && JSON.stringify({ id: row.id }), subjectId: row.id, refusal };
  }

  /** A type that the receiver does not know is answered by the handler that took it on. */
  private async handOver(submission: Submission): Promise<Answer> {
    const event = draft(timeOrderedUuid(), submission);
    let reply: string | null = null;
    for (const handler of submission.beforeCommit) {
      const result = await this.consult(handler, event, submission);
      if (handler.newTypes.includes(event.type)) reply ??= replyText(handler, result);
    }
    this.entries.push({ event, lane: laneOf(event.type) });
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
