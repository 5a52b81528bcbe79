import type { Database } from '../../database/database.js';
import { HandlerEntity } from '../queue/handler.entity.js';
import { OWED_HANDLERS } from '../queue/open-deliveries.js';
import { announcements } from '../replicas/replica.js';

interface Failures {
  name: string;
  failed: number;
  /** When the oldest of the failed deliveries was queued. */
  oldestFailedAt: string | null;
}

export interface HandlerHealth extends Failures, Pick<HandlerEntity, 'seenAt'> {
  isPaused: boolean;
  isMissing: boolean;
}

/**
 * How each after-commit handler is doing, at a cost that does not grow with the backlog.
 *
 * @param limit Where the count of a handler's failed deliveries stops.
 */
export async function handlerHealth(
  { reader, dialect }: Database,
  limit: number,
): Promise<HandlerHealth[]> {
  const failed =
    "FROM oneaccess_deliveries WHERE status = 'failed' AND handler = known.name ORDER BY id";
  // A handler that an older release dropped is known only by its deliveries.
  const handlers = await reader.query<Failures[]>(
    `SELECT name, (SELECT created_at ${failed} LIMIT 1) AS "oldestFailedAt",
       (SELECT CAST(COUNT(*) AS INTEGER) FROM (SELECT 1 ${failed} LIMIT ${limit}) AS page) AS failed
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
