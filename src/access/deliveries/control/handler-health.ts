import type { Database } from '../../../platform/database/database.js';
import { HandlerEntity } from '../queue/handler.entity.js';
import { announcements } from '../replicas/replica.js';

// The databases use the indexes of these only for conditions in just these words.
const HAS_FAILED = "status = 'failed'";
const KEEPS_FAILING = "status = 'pending' AND attempts >= 3";

export interface HandlerHealth extends Pick<HandlerEntity, 'seenAt'> {
  name: string;
  isPaused: boolean;
  isMissing: boolean;
  failed: number;
  /** When the oldest of the failed deliveries was queued. */
  oldestFailedAt: string | null;
  /** The same for the pending deliveries that have failed three attempts. */
  failing: number;
  oldestFailingAt: string | null;
}

/**
 * How each after-commit handler is doing, at a cost that does not grow with the backlog.
 *
 * @param limit Where the counts stop.
 */
export async function handlerHealth(
  { reader, dialect }: Database,
  limit: number,
): Promise<HandlerHealth[]> {
  const rows = (condition: string, count: number): string =>
    `FROM oneaccess_deliveries WHERE ${condition} AND handler = known.id ORDER BY id LIMIT ${count}`;
  const oldest = (condition: string): string => `(SELECT created_at ${rows(condition, 1)})`;
  const counted = (condition: string): string =>
    `(SELECT CAST(COUNT(*) AS INTEGER) FROM (SELECT 1 ${rows(condition, limit)}) AS page)`;
  const handlers = await reader.query<
    (Omit<HandlerHealth, 'isMissing' | 'isPaused'> & { isPaused: unknown })[]
  >(
    `SELECT id AS name, seen_at AS "seenAt", paused_by IS NOT NULL AS "isPaused",
       ${counted(HAS_FAILED)} AS failed, ${oldest(HAS_FAILED)} AS "oldestFailedAt",
       ${counted(KEEPS_FAILING)} AS failing, ${oldest(KEEPS_FAILING)} AS "oldestFailingAt"
     FROM oneaccess_handlers known
     WHERE selection IS NOT NULL OR EXISTS (SELECT 1 FROM oneaccess_deliveries WHERE handler = known.id)
     ORDER BY id`,
  );
  // A stopped process's announcements count, since they stay only until some replica runs.
  const present = new Set((await announcements(reader, dialect)).map(({ name }) => name));
  return handlers.map((handler) => ({
    ...handler,
    isPaused: Boolean(handler.isPaused),
    isMissing: !present.has(handler.name),
  }));
}
