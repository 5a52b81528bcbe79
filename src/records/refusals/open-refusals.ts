import type { DataSource } from 'typeorm';
import { RefusalEntity } from './refusal.entity.js';
import { NAMES_RECORD, resolvedAt } from './resolution.js';

/**
 * How many stored refusals are open, up to a limit, and the time of the oldest.
 *
 * @param unnamedAfter No event can make up for a refusal that names no record, such as one with a
 * wrong signature. Those count only if they came after this time, and had the token.
 */
export async function openRefusals(
  reader: DataSource,
  unnamedAfter: string,
  limit: number,
): Promise<{ count: number; since: string | null }> {
  const open = await reader
    .createQueryBuilder(RefusalEntity, 'refusal')
    .select('refusal.at', 'at')
    .where(
      `(${NAMES_RECORD} OR (refusal.at > :unnamedAfter AND refusal.tally_of IS NULL))
         AND ${resolvedAt(reader)} IS NULL`,
      { unnamedAfter },
    )
    .orderBy('refusal.id')
    .limit(limit)
    .getRawMany<{ at: string }>();
  return { count: open.length, since: open[0]?.at ?? null };
}
