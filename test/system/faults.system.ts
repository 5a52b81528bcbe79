import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/cleanup.js';
import { onPostgres, onSqlite, scratchDatabase, sql } from '../support/database.js';
import { drained } from '../support/deliveries.js';
import { startService, type Service } from '../support/service.js';
import { eventually, range } from '../support/wait.js';
import { Load } from './load.js';

/** A handler that notes each call in a file, and never returns while STALL is set. */
function notingHandler(concurrency = 1) {
  const folder = scratchFolder();
  const [path, notes] = [join(folder, 'handlers.mjs'), join(folder, 'notes')];
  writeFileSync(
    path,
    `import { appendFileSync } from 'node:fs';
    export default [{ name: 'note', on: '*', concurrency: ${concurrency}, async handle({ sequence, subjectId }) {
      appendFileSync(${JSON.stringify(notes)}, JSON.stringify({ sequence, subjectId, pid: process.pid }) + '\\n');
      if (process.env.STALL) await new Promise(() => {});
    } }];`,
  );
  const calls = (): any[] =>
    existsSync(notes)
      ? readFileSync(notes, 'utf8')
          .split('\n')
          .slice(0, -1)
          .map((line) => JSON.parse(line))
      : [];
  return { ONEACCESS_HANDLERS: path, calls };
}

const ready = async ({ origin }: Service) => (await fetch(`${origin}/health/ready`)).status;

it('loses nothing to repeated kill -9 under load', async () => {
  const [load, DATABASE_URL] = [new Load(), await scratchDatabase()];
  for (const round of range(5)) {
    const service = await startService({ DATABASE_URL });
    await load.during([service], () =>
      load.acknowledgedMore(100 + 37 * round).then(() => service.kill('SIGKILL')),
    );
  }
  expect(load.failures).toContain('lost');
  await load.verify(await startService({ DATABASE_URL }));
});

it('resumes, in order, the deliveries that kill -9 cut off between commit and handler', async () => {
  const { ONEACCESS_HANDLERS, calls } = notingHandler();
  const first = await startService({ ONEACCESS_HANDLERS, STALL: '1' });
  for (const n of range(6))
    await first.accept('UPDATE_USER', { id: `u${n % 2}`, username: `u${n}` });
  await eventually(() => expect(calls()).toHaveLength(1));
  await first.kill('SIGKILL');
  await drained(await startService({ ONEACCESS_HANDLERS, DATABASE_URL: first.databaseUrl }));
  expect(calls().map(({ sequence }) => sequence)).toEqual([1, 1, 2, 3, 4, 5, 6]);
});

it('loses nothing when the one of three replicas that works the deliveries is killed', async () => {
  const { ONEACCESS_HANDLERS, calls } = notingHandler(4);
  const [load, DATABASE_URL] = [new Load(), await scratchDatabase()];
  const replicas = await Promise.all(
    range(3).map(() => startService({ DATABASE_URL, ONEACCESS_HANDLERS })),
  );
  const touch = async (some: Service[]) => {
    for (const n of range(30))
      await some[n % some.length]!.accept('UPDATE_USER', {
        id: `u${n % 4}`,
        username: `u${n % 4}`,
      });
  };
  await touch(replicas);
  const { pid } = await eventually(() => (expect(calls()).not.toEqual([]), calls()[0]));
  const victim = replicas.find(({ child }) => child.pid === pid)!;
  const survivors = replicas.filter((replica) => replica !== victim);
  await load.during(replicas, async () => {
    await Promise.all([load.acknowledgedMore(200), touch(replicas)]);
    await victim.kill('SIGKILL');
    await Promise.all([load.acknowledgedMore(200), touch(survivors)]);
  });
  expect(new Set(load.failures)).toEqual(new Set(['lost']));
  await load.verify(survivors[0]!);
  await drained(survivors[1]!);

  const events = await survivors[0]!.list('/events');
  expect(new Set(calls().map(({ sequence }) => sequence)).size).toBe(events.length);
  const workers = calls()
    .map((call) => call.pid)
    .filter((worker, index, all) => worker !== all[index - 1]);
  expect(workers).toEqual([pid, expect.any(Number)]);
  for (const id of range(4).map((n) => `u${n}`)) {
    const order = calls()
      .filter(({ subjectId }) => subjectId === id)
      .map(({ sequence }) => sequence);
    expect(order).toEqual(order.toSorted((left, right) => left - right));
  }
});

async function survivesFullDatabase(service: Service, fill: () => unknown, free: () => unknown) {
  const load = new Load();
  await load.during([service], async () => {
    await load.acknowledgedMore(100);
    await fill();
    await eventually(() => expect(load.failures.length).toBeGreaterThan(5));
  });
  expect(new Set(load.failures)).toEqual(new Set(['500']));
  expect((await service.api('/organizations')).status).toBe(200);
  await free();
  expect(await ready(service)).toBe(200);
  await load.verify(service);
}

onSqlite('on SQLite', () => {
  it('answers 500 when its files cannot grow, and recovers by itself', async () => {
    const service = await startService();
    const limit = (bytes: string) =>
      execFileSync('prlimit', [`--pid=${service.child.pid}`, `--fsize=${bytes}:`]);
    await survivesFullDatabase(
      service,
      () => limit('1000000'),
      () => limit('unlimited'),
    );
  });
});

onPostgres('on PostgreSQL', () => {
  it('answers 500 when the server reports a full disk, and recovers by itself', async () => {
    const service = await startService();
    const fill = `CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
      CREATE TRIGGER no_space BEFORE INSERT ON oneaccess_events EXECUTE FUNCTION no_space()`;
    await survivesFullDatabase(
      service,
      () => sql(service.databaseUrl, fill),
      () => sql(service.databaseUrl, 'DROP FUNCTION no_space CASCADE'),
    );
  });
});
