import { Injectable } from '@nestjs/common';
import { NotFoundError, StateError } from '../../../platform/common/errors.js';
import { inWords, type Message } from '../../../platform/common/messages/message.js';
import { excerpt } from '../../../platform/common/text.js';
import { Database } from '../../../platform/database/database.js';
import type { Phase } from '../../handlers/handler.js';
import { HandlerRegistry } from '../../handlers/handler.registry.js';
import { LeaverReplay } from '../backfill/leaver-replay.js';
import { DELIVERY_STATUSES } from '../queue/delivery.entity.js';
import { HandlerEntity, isReviewRunning } from '../queue/handler.entity.js';
import { type Run, RunEntity } from '../queue/run.entity.js';
import { Replica } from '../replicas/replica.js';
import { type Backlog, DeliveryReader } from './delivery.reader.js';

export interface BackfillProgress {
  startedAt: string;
  total: number;
  done: number;
  /** By an operator. They do not count as done. */
  skipped: number;
  running: boolean;
}

export interface HandlerStatus {
  name: string;
  on: readonly string[];
  phase: Phase;
  keepsAccounts: boolean;
  /** False if no replica has it. It is still owed its events, until it is retired. */
  registered: boolean;
  paused: boolean;
  pausedReason: string | null;
  codedPausedReason: Message | null;
  /** While it waits as a whole: after several failures in a row, or for its target's `Retry-After`. */
  heldUntil: string | null;
  pending: number;
  /** Those of the pending that have had a failed attempt. */
  failing: number;
  failed: number;
  /** In a mass removal. */
  held: number;
  /** Of its newest delivery that is failing, or else has failed. */
  lastError: string | null;
  codedLastError: Message | null;
  /** Whether a review of its accounts is running, on any replica or in a command. */
  isReviewRunning: boolean;
  /** Its last one. Users wait while any of its organizations is failing or has failed. */
  backfill: (BackfillProgress & { stuckOrganizations: number }) | null;
  /** Its last replay of leavers. */
  replay: (BackfillProgress & Pick<Run, 'leftOut' | 'expectedLeftOut'>) | null;
}

/** The handlers of every replica, as an operator sees them. */
@Injectable()
export class HandlerReader {
  constructor(
    private readonly database: Database,
    private readonly registry: HandlerRegistry,
    private readonly deliveries: DeliveryReader,
    private readonly replica: Replica,
    private readonly replays: LeaverReplay,
  ) {}

  async list(): Promise<HandlerStatus[]> {
    return (await this.survey()).handlers;
  }

  /** The handlers, and the backlog that their counts come from. */
  async survey(): Promise<{ handlers: HandlerStatus[]; backlog: Backlog[] }> {
    const present = await this.replica.presentHandlers();
    const { manager } = this.database.reader;
    const states = await manager.find(HandlerEntity);
    // Backfills first: read the other way round, users queued in between would count as done.
    const backfills = await manager.findBy(RunEntity, { kind: 'backfill' });
    const backlog = await this.deliveries.backlog();
    // Replays last, or one that ended in between would lack its last counts.
    const replays = await manager.findBy(RunEntity, { kind: 'replay' });
    const [own, early] = [
      this.registry.inPhase('after-commit'),
      this.registry.inPhase('before-commit'),
    ];
    const afterCommit = new Set([
      ...own.map(({ name }) => name),
      // One that only a review has tried has findings too, and must be there to be retired.
      ...states
        .filter(({ selection, keepsAccounts }) => selection ?? keepsAccounts)
        .map(({ id }) => id),
      ...backlog.map(({ handler }) => handler),
    ]);
    const names = new Set([...afterCommit, ...early.map(({ name }) => name)]);
    const handlers = [...names].sort().map((name): HandlerStatus => {
      const code = (afterCommit.has(name) ? own : early).find((handler) => handler.name === name);
      const open = backlog.filter(({ handler }) => handler === name);
      const state = states.find(({ id }) => id === name);
      const [backfill, replay] = [backfills, replays].map((runs) =>
        runs.find(({ handler }) => handler === name),
      );
      const { pausedBy = null, backoffUntil } = state ?? {};
      const [pending, failed, held] = DELIVERY_STATUSES.map((status) =>
        open.find((group) => group.status === status),
      );
      const lastError = pending?.lastError ?? failed?.lastError ?? null;
      return {
        name,
        on: state?.selection ?? code?.on ?? [],
        phase: code?.phase ?? 'after-commit',
        keepsAccounts: code?.keepsAccounts ?? state?.keepsAccounts ?? false,
        registered: code !== undefined || present.has(name),
        paused: pausedBy !== null,
        pausedReason: pausedBy && inWords(pausedBy),
        codedPausedReason: pausedBy,
        heldUntil:
          backoffUntil && backoffUntil > Date.now() ? new Date(backoffUntil).toISOString() : null,
        pending: pending?.count ?? 0,
        failing: pending?.attempted ?? 0,
        failed: failed?.count ?? 0,
        held: held?.count ?? 0,
        lastError: lastError && inWords(lastError),
        codedLastError: lastError,
        isReviewRunning: isReviewRunning(state),
        backfill: backfill
          ? {
              ...progressOf(backfill, open),
              stuckOrganizations: sumOf(open, 'attemptedOrganizations'),
            }
          : null,
        replay: replay
          ? {
              ...progressOf(replay, open),
              leftOut: replay.leftOut,
              expectedLeftOut: replay.expectedLeftOut,
            }
          : null,
      };
    });
    return { handlers, backlog };
  }

  /** The after-commit handler that an operator has named. */
  async named(name: string): Promise<HandlerStatus> {
    const handlers = await this.list();
    const handler = handlers.find((known) => known.name === name);
    if (!handler) {
      const names = handlers.map((known) => known.name).join(', ') || 'none';
      throw new NotFoundError({ code: 'noSuchHandler', name: excerpt(name), names });
    }
    if (handler.phase === 'before-commit') {
      throw new StateError({ code: 'handlerIsBeforeCommit' });
    }
    return handler;
  }

  /** What a replay of the leavers since that time would do. */
  async *previewReplay(name: string, since?: string): ReturnType<LeaverReplay['preview']> {
    yield* this.replays.preview(await this.named(name), since);
  }
}

function progressOf(run: Run, open: readonly Backlog[]): BackfillProgress {
  const { kind, startedAt, total, unqueued, skipped, position } = run;
  const pending = open.filter(({ status }) => status === 'pending');
  return {
    startedAt,
    total,
    done: Math.max(total - unqueued - skipped - sumOf(open, kind), 0),
    skipped,
    running: position !== null || sumOf(pending, kind) > 0,
  };
}

function sumOf(groups: readonly Backlog[], count: Run['kind'] | 'attemptedOrganizations'): number {
  return groups.reduce((sum, group) => sum + group[count], 0);
}
