import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type BeforeApplicationShutdown,
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
} from '@nestjs/common';
import { BackgroundLoop } from '../../platform/common/background-loop.js';
import { NotFoundError } from '../../platform/common/errors.js';
import { Database, OutageError } from '../../platform/database/database.js';
import { decodeCursor, DEFAULT_LIMIT, type Page, toPage } from '../../platform/database/page.js';
import type { Transaction } from '../../platform/database/transaction.js';
import type { DirectoryRecord } from '../directory/records.js';
import { dropErasedUsernames } from './forget-refusals.js';
import { RefusalEntity } from './refusal.entity.js';
import {
  dismissStored,
  type Refusal,
  type RefusalFilter,
  storedRefusals,
  toRefusal,
  URL_CHECK,
} from './stored-refusals.js';
import { addedUp, saveTally } from './tallies.js';

const MAX_STORED = 10_000;
const MAX_UNSAVED = 1000;
/** Between two writes, so that a flood of refusals takes few turns from accepted events. */
const WRITE_GAP_MS = 50;
const RETRY_MS = 1000;

export type RefusalFacts = Omit<
  RefusalEntity,
  'id' | 'at' | 'tallyOf' | 'count' | 'firstAt' | 'dismissedAt'
>;

/**
 * Keeps the callbacks that leave no event: refusals, and the last URL check. They are written in
 * the background, and wait in memory while the database is out, which is when they matter most.
 */
@Injectable()
export class RefusalStore
  implements OnApplicationBootstrap, BeforeApplicationShutdown, OnApplicationShutdown
{
  private readonly loop = new BackgroundLoop(() => this.step());
  private unsaved: RefusalEntity[] = [];
  private unsavedUrlCheck: string | undefined;
  private readonly unsavedTallies = new Map<string, RefusalEntity>();
  private lastId = 0;

  constructor(private readonly database: Database) {}

  onApplicationBootstrap(): void {
    this.loop.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.loop.stop();
    await this.save();
  }

  /** By now no callback can come. Nothing else will remember these, but the log names no person. */
  onApplicationShutdown(): void {
    for (const { at, type, subjectId: id, code, disables } of this.unsaved.splice(0)) {
      new Logger('Callback').error({
        message: 'A refused callback could not be stored',
        ...{ at, type, id, code, disables },
        hint: 'Retry it in OneAccess. If it is a leaver, they have access until then.',
      });
    }
  }

  add(facts: RefusalFacts): void {
    if (this.unsaved.length >= MAX_UNSAVED) return;
    this.unsaved.push(this.stamped(facts));
    this.loop.wake();
  }

  /** It does not wake the loop, so that a flood of these costs one small write a second. */
  addWithoutToken(facts: RefusalFacts): void {
    const tallyOf = facts.codedHint?.code ?? 'unexpected';
    const refusal = Object.assign(this.stamped(facts), { type: null, tallyOf });
    this.unsavedTallies.set(tallyOf, addedUp(this.unsavedTallies.get(tallyOf), refusal));
  }

  addUrlCheck(): void {
    this.unsavedUrlCheck = new Date().toISOString();
    this.loop.wake();
  }

  async lastUrlCheckAt(): Promise<string | null> {
    return this.unsavedUrlCheck ?? (await URL_CHECK.read(this.database.reader)) ?? null;
  }

  /** Newest first. */
  async list(filter: RefusalFilter): Promise<Page<Refusal>> {
    const { limit = DEFAULT_LIMIT, cursor, resolved, userId, q } = filter;
    const before =
      cursor === undefined ? Number.MAX_SAFE_INTEGER : Number(decodeCursor(cursor, 'number'));
    const unsaved = [...this.unsaved];
    const [stored] = await Promise.all([
      storedRefusals(this.database.reader, filter, { before, limit: limit + 1 }),
      dropErasedUsernames(this.database.reader, unsaved),
    ]).catch((error: unknown) => {
      if (unsaved.length === 0) throw error;
      return [[]];
    });
    const inMemory = unsaved
      .filter(
        ({ id, subjectId }) =>
          id < before && !resolved && !q && subjectId === (userId ?? subjectId),
      )
      .map(toRefusal);
    const all = new Map<number, Refusal>([...inMemory, ...stored].map((one) => [one.id, one]));
    return toPage(
      [...all.values()].sort((left, right) => right.id - left.id),
      limit,
      ({ id }) => id,
    );
  }

  /** Whether OneAccess has asked for the record's delete, and no operator has dismissed that. */
  async hasRefusedDelete(
    transaction: Transaction,
    noun: string,
    { id, createdAt }: DirectoryRecord,
  ): Promise<boolean> {
    const stored = await transaction.find(RefusalEntity, { subjectId: [id] });
    return [...this.unsaved, ...stored].some(
      (refusal) =>
        refusal.subjectId === id &&
        refusal.type === `DELETE_${noun.toUpperCase()}` &&
        !refusal.dismissedAt &&
        // These two are about someone who had the record's id before, and not about who has it now.
        refusal.at >= createdAt &&
        refusal.codedHint?.code !== 'aboutFormerHolder',
    );
  }

  /** Closes a refusal on an operator's word. Doing so again changes nothing. */
  async dismiss(id: number, withAlike = false): Promise<{ id: number; dismissedAt: string }> {
    await this.save();
    const dismissedAt = await this.database.write((transaction) =>
      dismissStored(transaction, id, withAlike),
    );
    if (!dismissedAt) throw new NotFoundError({ code: 'noSuchRefusal' });
    return { id, dismissedAt };
  }

  private stamped(facts: RefusalFacts): RefusalEntity {
    const now = new Date();
    // The random part keeps the replicas' ids apart.
    this.lastId = Math.max(this.lastId + 1, now.getTime() * 1000 + randomInt(1000));
    const single = { tallyOf: null, count: 1, firstAt: null, dismissedAt: null };
    return { id: this.lastId, at: now.toISOString(), ...facts, ...single };
  }

  private async step(): Promise<number> {
    if (await this.save()) await sleep(WRITE_GAP_MS);
    return RETRY_MS;
  }

  /** False if there was nothing to write. */
  private async save(): Promise<boolean> {
    const [refusals, urlCheck] = [[...this.unsaved], this.unsavedUrlCheck];
    // Taken out at once, since a tally that is written twice counts double. The log has each request.
    const tallies = [...this.unsavedTallies.values()];
    this.unsavedTallies.clear();
    if (refusals.length + tallies.length === 0 && !urlCheck) return false;
    try {
      await this.database.write(async (transaction) => {
        if (urlCheck) await URL_CHECK.write(transaction, urlCheck);
        // Under the write lock, so that no erasure comes between the look and the insert.
        await dropErasedUsernames(this.database.reader, refusals);
        await transaction.insert(RefusalEntity, refusals, 'ON CONFLICT DO NOTHING');
        for (const tally of tallies) await saveTally(transaction, tally);
        await transaction.query(
          `DELETE FROM oneaccess_refusals WHERE id <= (
             SELECT id FROM oneaccess_refusals ORDER BY id DESC LIMIT 1 OFFSET ${MAX_STORED})`,
        );
      });
    } catch (error) {
      // After an outage the write is tried again. Any other fault would recur, and the log has them.
      if (error instanceof OutageError) return true;
    }
    this.unsaved = this.unsaved.filter((refusal) => !refusals.includes(refusal));
    if (this.unsavedUrlCheck === urlCheck) this.unsavedUrlCheck = undefined;
    return true;
  }
}
