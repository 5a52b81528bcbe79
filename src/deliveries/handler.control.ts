import { Injectable } from '@nestjs/common';
import { NotFoundError, StateError } from '../common/errors.js';
import { excerpt } from '../common/text.js';
import { Database } from '../database/database.js';
import type { Phase } from '../handlers/handler.js';
import { HandlerRegistry } from '../handlers/handler.registry.js';
import { BackfillService } from './backfill.service.js';
import { DeliveryReader, type Backlog } from './delivery.reader.js';
import { DeliveryStore } from './delivery.store.js';
import { HandlerStateEntity, saveState } from './handler-state.entity.js';

export interface BackfillProgress {
  startedAt: string;
  total: number;
  done: number;
  running: boolean;
}

export interface HandlerStatus {
  name: string;
  on: readonly string[];
  phase: Phase;
  /** False if only its deliveries are left. */
  registered: boolean;
  paused: boolean;
  pausedReason: string | null;
  /** While its target's `Retry-After` lasts. */
  heldUntil: string | null;
  pending: number;
  failed: number;
  /** Its last one. */
  backfill: BackfillProgress | null;
}

/** What an operator sees of the handlers, and does to them. It holds on every replica. */
@Injectable()
export class HandlerControl {
  constructor(
    private readonly database: Database,
    private readonly registry: HandlerRegistry,
    private readonly deliveries: DeliveryReader,
    private readonly store: DeliveryStore,
    private readonly backfills: BackfillService,
  ) {}

  async list(): Promise<HandlerStatus[]> {
    const known = await this.deliveries.registered(true);
    // The state first: read the other way round, users queued in between would count as done.
    const states = await this.database.reader.manager.find(HandlerStateEntity);
    const backlog = await this.deliveries.backlog();
    const early = new Map(this.registry.inPhase('before-commit').map((one) => [one.name, one]));
    const names = new Set([
      ...known.keys(),
      ...early.keys(),
      ...backlog.map(({ handler }) => handler),
    ]);
    return [...names].sort().map((name) => {
      const handler = known.get(name) ?? early.get(name);
      const open = backlog.filter((group) => group.handler === name);
      const state = states.find(({ id }) => id === name);
      const { pausedReason = null, heldUntil } = state ?? {};
      return {
        name,
        on: handler?.on ?? [],
        phase: early.has(name) ? 'before-commit' : 'after-commit',
        registered: handler !== undefined,
        paused: pausedReason !== null,
        pausedReason,
        heldUntil: heldUntil && heldUntil > Date.now() ? new Date(heldUntil).toISOString() : null,
        pending: open.find(({ status }) => status === 'pending')?.count ?? 0,
        failed: open.find(({ status }) => status === 'failed')?.count ?? 0,
        backfill: state ? progressOf(state, open) : null,
      };
    });
  }

  pause(name: string): Promise<HandlerStatus> {
    return this.operate(name, () => this.save(name, { pausedReason: 'An operator paused it' }));
  }

  resume(name: string): Promise<HandlerStatus> {
    return this.operate(name, () => this.save(name, { pausedReason: null, heldUntil: null }));
  }

  backfill(name: string): Promise<HandlerStatus> {
    return this.operate(name, (handler) => {
      if (!handler.registered) throw new StateError('No replica has that handler any more.');
      return this.backfills.start(handler);
    });
  }

  private async operate(
    name: string,
    action: (handler: HandlerStatus) => Promise<void>,
  ): Promise<HandlerStatus> {
    const handlers = await this.list();
    const handler = handlers.find((known) => known.name === name);
    if (!handler) {
      const names = handlers.map((known) => known.name).join(', ') || 'none';
      throw new NotFoundError(`There is no handler named "${excerpt(name)}". There are: ${names}.`);
    }
    if (handler.phase === 'before-commit') {
      throw new StateError('A before-commit handler has no deliveries to pause or backfill.');
    }
    await action(handler);
    this.store.news.next();
    return (await this.list()).find((known) => known.name === name) ?? handler;
  }

  private save(name: string, changes: Partial<HandlerStateEntity>): Promise<void> {
    return this.database.write((transaction) => saveState(transaction, name, changes));
  }
}

function progressOf(state: HandlerStateEntity, open: readonly Backlog[]): BackfillProgress | null {
  const { backfillAt: startedAt, backfillTotal, backfillUnqueued, backfillPosition } = state;
  if (!startedAt) return null;
  const total = backfillTotal ?? 0;
  const left = open.reduce((sum, { backfill }) => sum + backfill, backfillUnqueued ?? 0);
  const isPending = open.some(({ status, backfill }) => status === 'pending' && backfill > 0);
  return {
    startedAt,
    total,
    done: Math.max(total - left, 0),
    running: isPending || backfillPosition !== null,
  };
}
