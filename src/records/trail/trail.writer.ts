// An entry is written before its work, and gets its outcome afterwards. So a kill leaves it `unfinished`.
import { Logger } from '@nestjs/common';
import { CodedError, messageOf, NotFoundError, StateError } from '../../platform/common/errors.js';
import type { Database } from '../../platform/database/database.js';
import { chunksOf, letOthersWrite, type Transaction } from '../../platform/database/transaction.js';
import type { TrailDetails, TrailEntry } from './trail-entry.interface.js';
import { TrailEntity } from './trail.entity.js';

export type Actor = Pick<TrailEntry, 'actor' | 'via'> & { actorUserId?: string | null };
export type EntryDraft = Actor & Pick<TrailEntry, 'action'> & Partial<Omit<TrailEntry, 'id'>>;
export type Ending = Pick<TrailEntry, 'outcome'> & { details?: TrailDetails };

export const RECEIVER: Actor = { actor: 'receiver', via: 'receiver' };

/** Whoever has `ADMIN_TOKEN` goes by this name. */
export const ADMIN_TOKEN_NAME = 'admin-token';

/** Returns the entries' ids. */
export async function addEntries(
  transaction: Transaction,
  drafts: readonly EntryDraft[],
): Promise<number[]> {
  const defaults = { at: new Date().toISOString(), details: {}, outcome: 'unfinished' } as const;
  const rows = drafts.map((draft) => ({ ...defaults, ...draft }));
  return (await transaction.insert(TrailEntity, rows, 'RETURNING id')).map(({ id }) => Number(id));
}

/** Adds the ending's details to those that each entry has. */
export async function endEntries(
  transaction: Transaction,
  ids: readonly number[],
  { outcome, details }: Ending,
): Promise<void> {
  for (const entry of await transaction.find(TrailEntity, { id: ids })) {
    await transaction.update(TrailEntity, entry, {
      outcome,
      details: { ...entry.details, ...details },
    });
  }
}

/**
 * Writes the entries of some work that spans transactions, and returns what ends them. That never
 * rejects, since whoever asked must learn what came of the work itself.
 */
export async function beginEntries(
  database: Database,
  drafts: readonly EntryDraft[],
): Promise<(ending: Ending) => Promise<void>> {
  const chunks: number[][] = [];
  for (const chunk of chunksOf(drafts)) {
    if (chunks.length > 0) await letOthersWrite();
    chunks.push(await database.write((transaction) => addEntries(transaction, chunk)));
  }
  return async (ending) => {
    try {
      for (const ids of chunks) {
        await database.write((transaction) => endEntries(transaction, ids, ending));
        if (chunks.length > 1) await letOthersWrite();
      }
    } catch (error) {
      new Logger('Trail').warn({ message: 'Cannot note an outcome', cause: messageOf(error) });
    }
  };
}

/** Does some work of the receiver's own between the writing of its entry and of its outcome. */
export async function inTrail<Result>(
  database: Database,
  draft: EntryDraft,
  work: () => Promise<Result>,
  detailsOf?: (result: Result) => TrailDetails,
): Promise<Result> {
  const end = await beginEntries(database, [draft]);
  try {
    const result = await work();
    await end({ outcome: 'done', details: detailsOf?.(result) });
    return result;
  } catch (error) {
    await end(endingOf(error));
    throw error;
  }
}

/** Only the code is kept of a message, since its words may quote a name or a secret. */
export function endingOf(error: unknown): Ending {
  const isRefusal = error instanceof NotFoundError || error instanceof StateError;
  const details = error instanceof CodedError ? { error: error.coded.code } : {};
  return { outcome: isRefusal ? 'refused' : 'failed', details };
}

/** Removes entries from before the cutoff, and returns how many. */
export async function pruneTrail(
  transaction: Transaction,
  cutoff: string,
  limit: number,
): Promise<number> {
  const pruned = await transaction.query(
    `DELETE FROM oneaccess_trail WHERE id IN (
       SELECT id FROM oneaccess_trail WHERE at < ? ORDER BY at LIMIT ?) RETURNING id`,
    [cutoff, limit],
  );
  return pruned.length;
}
