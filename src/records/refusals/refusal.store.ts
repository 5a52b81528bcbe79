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
import { inWords } from '../../platform/common/messages/message.js';
import { Database, OutageError } from '../../platform/database/database.js';
import {
  decodeCursor,
  DEFAULT_LIMIT,
  type Page,
  type PageQuery,
  toPage,
} from '../../platform/database/page.js';
import { SharedValue } from '../../platform/database/shared-value.js';
import type { Transaction } from '../../platform/database/transaction.js';
import type { DirectoryRecord } from '../directory/records.js';
import { dropErasedUsernames } from './forget-refusals.js';
import { RefusalEntity } from './refusal.entity.js';
import { resolvedAt } from './resolution.js';

const MAX_STORED = 10_000;
const MAX_UNSAVED = 1000;
const MAX_FOREIGN = 10;
/** Between two writes, so that a flood of refusals takes few turns from accepted events. */
const WRITE_GAP_MS = 50;
const RETRY_MS = 1000;

export const URL_CHECK = new SharedValue<string>('url-check');

export interface Refusal extends RefusalEntity {
  /** The likely fix. */
  hint: string | null;
  /** When it was made up for by a later event, or dismissed. Null while it is open. */
  resolvedAt: string | null;
}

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
  /** Requests without the token, which anyone can send, and `check`'s bad ones. They are never written. */
  private foreign: RefusalEntity[] = [];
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

  add(facts: Omit<RefusalEntity, 'id' | 'at' | 'dismissedAt'>, isFromOneAccess: boolean): void {
    const now = new Date();
    // The random part keeps the replicas' ids apart.
    this.lastId = Math.max(this.lastId + 1, now.getTime() * 1000 + randomInt(1000));
    const refusal = { id: this.lastId, at: now.toISOString(), ...facts, dismissedAt: null };
    if (!isFromOneAccess) this.foreign = [...this.foreign, refusal].slice(-MAX_FOREIGN);
    else if (this.unsaved.length < MAX_UNSAVED) {
      this.unsaved.push(refusal);
      this.loop.wake();
    }
  }

  addUrlCheck(): void {
    this.unsavedUrlCheck = new Date().toISOString();
    this.loop.wake();
  }

  async lastUrlCheckAt(): Promise<string | null> {
    return this.unsavedUrlCheck ?? (await URL_CHECK.read(this.database.reader)) ?? null;
  }

  /** Newest first. */
  async list({
    limit = DEFAULT_LIMIT,
    cursor,
    resolved,
  }: PageQuery & { resolved?: boolean }): Promise<Page<Refusal>> {
    const before =
      cursor === undefined ? Number.MAX_SAFE_INTEGER : Number(decodeCursor(cursor, 'number'));
    const unsaved = [...this.unsaved];
    const [stored] = await Promise.all([
      this.stored(before, limit + 1, resolved),
      dropErasedUsernames(this.database.reader, unsaved),
    ]).catch((error: unknown) => {
      if (unsaved.length === 0) throw error;
      return [[]];
    });
    const inMemory = [...this.foreign, ...unsaved]
      .filter(({ id, dismissedAt }) => id < before && resolved !== !dismissedAt)
      .map((refusal) => toRefusal(refusal, refusal.dismissedAt));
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
  async dismiss(id: number): Promise<{ id: number; dismissedAt: string }> {
    const now = new Date().toISOString();
    const neverStored = this.foreign.find((refusal) => refusal.id === id);
    if (neverStored) return { id, dismissedAt: (neverStored.dismissedAt ??= now) };
    await this.save();
    const [row] = await this.database.write((transaction) =>
      transaction.query<{ dismissed_at: string }>(
        `UPDATE oneaccess_refusals SET dismissed_at = COALESCE(dismissed_at, ?)
         WHERE id = ? RETURNING dismissed_at`,
        [now, id],
      ),
    );
    if (!row) throw new NotFoundError({ code: 'noSuchRefusal' });
    return { id, dismissedAt: row.dismissed_at };
  }

  private async stored(before: number, limit: number, resolved?: boolean): Promise<Refusal[]> {
    const urlCheckAt = (await URL_CHECK.read(this.database.reader)) ?? '';
    const time = `COALESCE(${resolvedAt(this.database.reader)},
      CASE WHEN refusal.type = 'CHECK_URL' AND refusal.at < :urlCheckAt THEN :urlCheckAt END)`;
    const query = this.database.reader
      .createQueryBuilder(RefusalEntity, 'refusal')
      .addSelect(time, 'resolved_at')
      .where('refusal.id < :before', { before, urlCheckAt })
      .orderBy('refusal.id', 'DESC')
      .limit(limit);
    if (resolved !== undefined) query.andWhere(`${time} IS ${resolved ? 'NOT' : ''} NULL`);
    const { entities, raw } = await query.getRawAndEntities<{ resolved_at: string | null }>();
    return entities.map((one, index) => toRefusal(one, raw[index]?.resolved_at ?? null));
  }

  private async step(): Promise<number> {
    if (await this.save()) await sleep(WRITE_GAP_MS);
    return RETRY_MS;
  }

  /** False if there was nothing to write. */
  private async save(): Promise<boolean> {
    const [refusals, urlCheck] = [[...this.unsaved], this.unsavedUrlCheck];
    if (refusals.length === 0 && !urlCheck) return false;
    try {
      await this.database.write(async (transaction) => {
        if (urlCheck) await URL_CHECK.write(transaction, urlCheck);
        // Under the write lock, so that no erasure comes between the look and the insert.
        await dropErasedUsernames(this.database.reader, refusals);
        await transaction.insert(RefusalEntity, refusals, 'ON CONFLICT DO NOTHING');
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

function toRefusal(stored: RefusalEntity, resolvedAt: string | null): Refusal {
  return Object.assign({ hint: stored.codedHint && inWords(stored.codedHint), resolvedAt }, stored);
}
