import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Injectable,
  type BeforeApplicationShutdown,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { BackgroundLoop } from '../common/background-loop.js';
import { Database, OutageError } from '../database/database.js';
import { Note } from '../database/note.js';
import {
  decodeCursor,
  DEFAULT_LIMIT,
  toPage,
  type Page,
  type PageQuery,
} from '../database/page.js';
import { RefusalEntity } from './refusal.entity.js';

const MAX_STORED = 10_000;
const MAX_UNSAVED = 1000;
const MAX_STRANGERS = 10;
/** Between two writes, so that a flood of refusals takes few turns from accepted events. */
const WRITE_GAP_MS = 50;
const RETRY_MS = 1000;

const URL_CHECK = new Note<string>('url-check');

const later = (noun: string, subject: string): string => `(
  SELECT MIN(received_at) FROM oneaccess_events event
  WHERE event.subject_id ${subject} AND event.type LIKE '%${noun}' AND refusal.type LIKE '%${noun}'
    AND event.received_at > refusal.at AND event.source <> 'import')`;

/** Worked out on reading, so that an accepted event pays nothing for it. */
const RESOLVED_AT = `CASE
  WHEN refusal.subject_id IS NOT NULL THEN COALESCE(
    ${later('USER', '= refusal.subject_id')}, ${later('ORGANIZATION', '= refusal.subject_id')})
  WHEN refusal.username IS NOT NULL
    THEN ${later('USER', 'IN (SELECT id FROM oneaccess_users WHERE username = refusal.username)')}
  WHEN refusal.organization_code IS NOT NULL
    THEN ${later('ORGANIZATION', 'IN (SELECT id FROM oneaccess_organizations WHERE code = refusal.organization_code)')}
  WHEN refusal.type = 'CHECK_URL' THEN (
    SELECT SUBSTR(value, 2, 24) FROM oneaccess_notes
    WHERE id = '${URL_CHECK.id}' AND SUBSTR(value, 2, 24) > refusal.at)
  END`;

export interface Refusal extends RefusalEntity {
  /** When a later event for its record was accepted. */
  resolvedAt: string | null;
}

/**
 * Keeps the callbacks that leave no event: refusals, and the last URL check. They are written in
 * the background, and wait in memory while the database is out, which is when they matter most.
 */
@Injectable()
export class RefusalStore implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly loop = new BackgroundLoop(() => this.step());
  private unsaved: RefusalEntity[] = [];
  private unsavedUrlCheck: string | undefined;
  /** Requests without the token. Anyone can send those, so they are never written. */
  private strangers: RefusalEntity[] = [];
  private lastId = 0;

  constructor(private readonly database: Database) {}

  onApplicationBootstrap(): void {
    this.loop.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.loop.stop();
    await this.save();
  }

  add(facts: Omit<RefusalEntity, 'id' | 'at'>, hadToken: boolean): void {
    const now = new Date();
    // The random part keeps the replicas' ids apart.
    this.lastId = Math.max(this.lastId + 1, now.getTime() * 1000 + randomInt(1000));
    const refusal = { id: this.lastId, at: now.toISOString(), ...facts };
    if (!hadToken) this.strangers = [...this.strangers, refusal].slice(-MAX_STRANGERS);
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
    const inMemory = (resolved ? [] : [...this.strangers, ...this.unsaved])
      .filter(({ id }) => id < before)
      .map((refusal) => Object.assign({ resolvedAt: null }, refusal));
    const stored = await this.stored(before, limit + 1, resolved).catch((error: unknown) => {
      if (this.unsaved.length === 0) throw error;
      return [];
    });
    const all = new Map<number, Refusal>([...inMemory, ...stored].map((one) => [one.id, one]));
    return toPage(
      [...all.values()].sort((left, right) => right.id - left.id),
      limit,
      ({ id }) => id,
    );
  }

  private async stored(before: number, limit: number, resolved?: boolean): Promise<Refusal[]> {
    const query = this.database.reader
      .createQueryBuilder(RefusalEntity, 'refusal')
      .addSelect(RESOLVED_AT, 'resolved_at')
      .where('refusal.id < :before', { before })
      .orderBy('refusal.id', 'DESC')
      .limit(limit);
    if (resolved !== undefined) query.andWhere(`${RESOLVED_AT} IS ${resolved ? 'NOT' : ''} NULL`);
    const { entities, raw } = await query.getRawAndEntities<{ resolved_at: string | null }>();
    return entities.map((one, index) =>
      Object.assign(one, { resolvedAt: raw[index]?.resolved_at ?? null }),
    );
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
        await transaction.insert(RefusalEntity, refusals, 'ON CONFLICT DO NOTHING');
        await transaction.query(
          `DELETE FROM oneaccess_refusals WHERE id <= (
             SELECT id FROM oneaccess_refusals ORDER BY id DESC LIMIT 1 OFFSET ${MAX_STORED})`,
        );
      });
    } catch (error) {
      // Only an outage passes. The log has these refusals in any case.
      if (error instanceof OutageError) return true;
    }
    this.unsaved = this.unsaved.slice(refusals.length);
    if (this.unsavedUrlCheck === urlCheck) this.unsavedUrlCheck = undefined;
    return true;
  }
}
