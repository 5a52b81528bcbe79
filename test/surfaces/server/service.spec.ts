import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../support/cleanup.js';
import { SECRETS } from '../../support/client.js';
import { countRows, sql } from '../../support/database.js';
import { callbackHead, rawConnection } from '../../support/http.js';
import { startReceiver } from '../../support/receiver.js';
import { startService } from '../../support/service.js';
import { eventually, gate } from '../../support/wait.js';

const scrape = (origin: string, token = SECRETS.apiToken) =>
  fetch(`${origin}/metrics`, { headers: { authorization: `Bearer ${token}` } });

it('finishes a request in flight on SIGTERM, and exits with 0', async () => {
  const service = await startService();
  const body = JSON.stringify(service.sender.envelope('CREATE_USER', { username: 'a' }));
  const [idle, busy] = [await rawConnection(service.origin), await rawConnection(service.origin)];
  await idle.write('GET /health/live HTTP/1.1\r\nHost: test\r\n\r\n');
  await busy.write(
    callbackHead(SECRETS.token, `Content-Length: ${body.length}\r\nExpect: 100-continue`),
  );
  await eventually(() =>
    expect(idle.received + busy.received).toMatch(/timeout=75[^]*100 Continue/),
  );

  const exited = service.kill('SIGTERM');
  await idle.closed;
  await busy.write(body);
  await busy.closed;
  expect(busy.received).toContain('"code":"200"');
  expect((await exited).status).toBe(0);
  expect(await countRows(service.databaseUrl, 'oneaccess_users')).toBe(1);
});

it('is live but not ready once shutdown has begun, and lets a running handler finish', async () => {
  const [entered, held] = [gate(), gate()];
  const handle = () => (entered.open(), held.opened);
  const receiver = await startReceiver({ handlers: [{ name: 'slow', on: '*', handle }] });
  const health = async () => {
    const responses = await Promise.all(
      ['live', 'ready'].map((probe) => fetch(`${receiver.origin}/health/${probe}`)),
    );
    return responses.map(({ status }) => status);
  };
  await receiver.accept('DELETE_USER', { id: 'a' });
  await entered.opened;
  expect(await health()).toEqual([200, 200]);
  const stopped = receiver.stop();
  expect(await health()).toEqual([200, 503]);
  held.open();
  await stopped;
  expect(await countRows(receiver.databaseUrl, 'oneaccess_deliveries')).toBe(0);
  expect(await countRows(receiver.databaseUrl, 'oneaccess_leases')).toBe(0);
});

it('survives a promise that a handler forgot', async () => {
  const path = join(scratchFolder(), 'handlers.js');
  writeFileSync(
    path,
    `export default [{ name: 'a', on: '*', handle() { Promise.reject(new Error('forgotten')); } }];`,
  );
  const service = await startService({ ONEACCESS_HANDLERS: path });
  await service.accept('DELETE_USER', { id: 'a' });
  await eventually(() => expect(service.output.stdout).toContain('forgotten'));
  await service.accept('DELETE_USER', { id: 'b' });
});

describe('metrics', () => {
  it('start at 0, so that the first refusal is an increase', async () => {
    const metrics = await (await startReceiver()).metrics();
    expect(metrics).toContain('oneaccess_callbacks_total{type="DELETE_USER",code="500"} 0');
    expect(metrics.match(/^oneaccess_callbacks_total.* 0$/gm)).toHaveLength(8 * 5);
  });

  it('count callbacks and deliveries under bounded labels', async () => {
    const handle = () => Promise.reject(new Error('down'));
    const receiver = await startReceiver({
      handlers: [{ name: 'a', on: '*', handle }],
      retrySchedule: '1ms',
    });
    await receiver.accept('UPDATE_USER', { id: 'a', username: 'a' });
    await receiver.accept('UPDATE_USER', { id: 'a' });
    for (const type of ['ONE', 'TWO']) await receiver.send(type, {});
    await eventually(async () =>
      expect(await receiver.list('/deliveries?status=failed')).toHaveLength(1),
    );

    const lines = (await (await scrape(receiver.origin)).text()).split('\n');
    const { receivedAt } = (await receiver.list('/events'))[1];
    expect(lines).toEqual(
      expect.arrayContaining([
        'oneaccess_callbacks_total{type="UPDATE_USER",code="200"} 2',
        'oneaccess_callbacks_total{type="unknown",code="400"} 2',
        'oneaccess_callback_duration_seconds_count 4',
        'oneaccess_queue_depth 0',
        'oneaccess_database_up 1',
        'oneaccess_deliveries{status="pending"} 1',
        'oneaccess_deliveries{status="failed"} 1',
        expect.stringMatching(/^oneaccess_oldest_delivery_age_seconds\{status="failed"\} .*[1-9]/),
        `oneaccess_last_event_timestamp_seconds ${Date.parse(receivedAt) / 1000}`,
      ]),
    );
  });

  it('need either API token, and outlive a failing database', async () => {
    const { origin, databaseUrl } = await startReceiver();
    expect([
      (await scrape(origin, SECRETS.adminToken)).status,
      (await scrape(origin, SECRETS.token)).status,
    ]).toEqual([200, 401]);
    await sql(databaseUrl, 'DROP TABLE oneaccess_deliveries');
    expect(await (await scrape(origin)).text()).toContain('oneaccess_database_up 0');
  });
});
