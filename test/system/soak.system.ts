import { resolve } from 'node:path';
import { afterTest } from '../support/cleanup.js';
import { onSqlite, POSTGRES_URL, SQLITE_DRIVER } from '../support/database.js';
import { launch } from '../support/service.js';

function soak(...flags: string[]) {
  const store = POSTGRES_URL ? 'postgres' : SQLITE_DRIVER.name;
  const run = launch(['--store', store, ...flags], {
    program: [process.execPath, resolve('soak/main.js')],
  });
  // Gently, so that it takes its replicas with it.
  afterTest(() => run.kill('SIGTERM'));
  return run.exited;
}

it('loses nothing in a short soak with every fault', async () => {
  const { status, stdout, stderr } = await soak();
  expect([status, stderr]).toEqual([0, '']);
  expect(Object.values(JSON.parse(stdout).struck)).not.toContain(0);
}, 400_000);

onSqlite('the soak', () => {
  it.each([
    ['receipts', /duplicate got another answer|The feed has event \d+ 2 times/],
    ['deliveries', /handler's copy has/],
    ['order', /overtaken event gave access back/],
  ])('fails when %s are sabotaged', async (sabotage, message) => {
    const { status, stderr } = await soak(
      '--sabotage',
      sabotage,
      '--faults',
      '0',
      '--events',
      '4000',
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  });
});
