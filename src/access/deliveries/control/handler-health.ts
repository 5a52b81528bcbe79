import type { Database } from '../../../platform/database/database.js';
import { HandlerEntity } from '../queue/handler.entity.js';
import { OWED_HANDLERS } from '../queue/open-deliveries.js';
import { announcements } from '../replicas/replica.js';

// The databases use the indexes of these only for conditions in just these words.
const HAS_FAILED = "status = 'failed'";
const KEEPS_FAILING = "status = 'pending' AND attempts >= 3";

interface Failures {
  name: string;
  failed: number;
  /** When the oldest of the failed deliveries was queued. */
  oldestFailedAt: string | null;
  /** The same for the pending deliveries that have failed three attempts. */
  failing: number;
  oldestFailingAt: string | null;
}

export interface HandlerHealth extends Failures, Pick<HandlerEntity, 'seenAt'> {
  isPaused: boolean;
  isMissing: boolean;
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
    `FROM oneaccess_deliveries WHERE ${condition} AND handler = known.name ORDER BY id LIMIT ${count}`;
  const oldest = (condition: string): string => `(SELECT created_at ${rows(condition, 1)})`;
  const counted = (condition: string): string =>
    `(SELECT CAST(COUNT(*) AS INTEGER) FROM (SELECT 1 ${rows(condition, limit)}) AS page)`;
  // A handler that an older release dropped is known only by its deliveries.
  const handlers = await reader.query<Failures[]>(
    `SELECT name, ${counted(HAS_FAILED)} AS failed, ${oldest(HAS_FAILED)} AS "oldestFailedAt",
       ${counted(KEEPS_FAILING)} AS failing, ${oldest(KEEPS_FAILING)} AS "oldestFailingAt"
     FROM (${OWED_HANDLERS}
       UNION SELECT id FROM oneaccess_handlers WHERE selection IS NOT NULL) AS known
     ORDER BY name`,
  );
  const states = await reader.manager.find(HandlerEntity);
  // A stopped process's announcements count, since they stay only until some replica runs.
  const present = new Set((await announcements(reader, dialect)).map(({ name }) => name));
  return handlers.map((handler) => {
    const { seenAt = null, pausedReason } = states.find(({ id }) => id === handler.name) ?? {};
    return {
      ...handler,
      seenAt,
      isPaused: Boolean(pausedReason),
      isMissing: !present.has(handler.name),
    };
  });
}
