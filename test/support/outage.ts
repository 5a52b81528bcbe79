import type { Client } from './client.js';
import { sql } from './database.js';
import { operate } from './deliveries.js';
import { startMock } from './http.js';
import { startService } from './service.js';
import { eventually, range } from './wait.js';

/** Three attempts come at once, and the fourth is hours away. */
export const LONG_SCHEDULE = '1ms,1ms,5h,10h';

/** A service whose handler `forward` has a system behind it, which is down until the test says so. */
export async function startForwarding(settings: Record<string, string> = {}) {
  const system = { isUp: false, taken: 0 };
  const service = await startService({
    FORWARD_URL: await startMock((_, __, response) => {
      if (system.isUp) system.taken++;
      response.writeHead(system.isUp ? 200 : 503).end();
    }),
    FORWARD_SECRET: Buffer.alloc(32, 'secret').toString('base64'),
    ONEACCESS_RETRY_SCHEDULE: LONG_SCHEDULE,
    ...settings,
  });
  return { service, system };
}

export const allFailed = ({ list }: Client, count: number, attempts = 3) =>
  eventually(async () => {
    const failing = await list('/deliveries?status=failing');
    expect(failing.map((delivery) => delivery.attempts)).toEqual(Array(count).fill(attempts));
    return failing;
  });

/**
 * Sends events, and makes each delivery one that has failed three times in some hours. The handler is
 * backing off, as in any long outage, so no early try comes before the operator's retry.
 */
export async function stageOutage(
  service: Client & { databaseUrl: string },
  send: () => Promise<unknown>,
) {
  await operate(service, 'forward', 'pause');
  await send();
  await sql(
    service.databaseUrl,
    `UPDATE oneaccess_deliveries SET attempts = 3, due_at = ${Date.now() + 5 * 3_600_000},
       last_error = '{"code":"targetAnswered","target":"FORWARD_URL","status":503}'`,
  );
  await sql(
    service.databaseUrl,
    `UPDATE oneaccess_handlers SET paused_by = NULL, backoff_until = ${Date.now() + 600_000}`,
  );
}

/** 120 joiners and 10 leavers have come while the system was down. */
export async function startOutage() {
  const { service, system } = await startForwarding();
  system.isUp = true;
  for (const n of range(10))
    await service.accept('UPDATE_USER', { id: `l${n}`, username: `leaver${n}` });
  await eventually(async () => expect(await service.list('/deliveries')).toEqual([]));
  Object.assign(system, { isUp: false, taken: 0 });
  await stageOutage(service, () =>
    Promise.all([
      ...range(120).map((n) =>
        service.accept('UPDATE_USER', { id: `j${n}`, username: `joiner${n}`, name: `王伟${n}` }),
      ),
      ...range(10).map((n) => service.accept('DELETE_USER', { id: `l${n}` })),
    ]),
  );
  return { service, system };
}
