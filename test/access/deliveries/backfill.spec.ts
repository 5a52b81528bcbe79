import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import {
  drained,
  expireLeases,
  failed,
  handlerFile,
  operate,
  statusOf,
} from '../../support/deliveries.js';
import { startReceiver, type Receiver } from '../../support/receiver.js';
import { cli, startService } from '../../support/service.js';
import { eventually, gate, range } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';

const idOf = (n: number) => `u${String(n).padStart(3, '0')}`;

/** A database with three organizations, each created before its parent, and some users. */
async function filled(users: number) {
  const { accept, stop, databaseUrl } = await startReceiver();
  for (const [id, parentId] of ['ab', 'bc', 'c'])
    await accept('UPDATE_ORGANIZATION', { id, name: id, parentId });
  await Promise.all(
    range(users).map((n) =>
      accept('UPDATE_USER', { id: idOf(n), username: idOf(n), disabled: n === 1 }),
    ),
  );
  await stop();
  return databaseUrl;
}

const finished = (receiver: Receiver, name: string) =>
  eventually(async () => {
    const status = await statusOf(receiver, name);
    expect([status.backfill?.running ?? false, status.pending]).toEqual([false, 0]);
    return status.backfill;
  });

describe('a backfill', () => {
  it('gives one handler each record that it is on, once, parents first and outside the feed', async () => {
    const seen = { all: [] as any[], joiners: [] as any[], other: [] as any[] };
    const handlers = Object.entries(seen).map(([name, events]): any => ({
      name,
      on: name === 'joiners' ? 'USER_ACTIVATED' : '*',
      concurrency: 4,
      handle: (event) => events.push(event),
    }));
    const receiver = await startReceiver({ databaseUrl: await filled(300), handlers });
    expect(JSON.stringify(receiver.logs)).toContain('oneaccess-receiver backfill joiners');
    await operate(receiver, 'all', 'pause');
    for (const name of ['all', 'all', 'joiners'])
      expect((await operate(receiver, name, 'backfill')).status).toBe(200);
    expect((await statusOf(receiver, 'all')).backfill).toMatchObject({
      total: 303,
      done: 0,
      running: true,
    });
    expect((await receiver.list('/deliveries'))[0].event).toMatchObject({ subjectId: 'c' });
    await operate(receiver, 'all', 'resume');
    expect(await finished(receiver, 'all')).toMatchObject({ total: 303, done: 303 });
    expect(await finished(receiver, 'joiners')).toMatchObject({ total: 299, done: 299 });

    expect(seen.all.map(({ subjectId }) => subjectId)).toEqual([...'cba', ...range(300).map(idOf)]);
    expect(seen.all[3]).toMatchObject({
      type: 'CREATE_USER',
      source: 'backfill',
      transitions: ['USER_ACTIVATED'],
      previous: null,
      payload: { username: 'u000' },
      record: await receiver.user('u000'),
    });
    expect([seen.joiners.length, seen.other.length]).toEqual([299, 0]);
    expect(await receiver.list('/events')).toHaveLength(303);

    await receiver.stop();
    const again = await startReceiver({ databaseUrl: receiver.databaseUrl, handlers });
    expect(JSON.stringify(again.logs)).not.toContain('backfill');
  });

  it('lets a leaver go first, and shows nobody who was deleted and nothing stale', async () => {
    const [held, seen] = [gate(), [] as string[]];
    const handle = async ({ source, subjectId, record }: any) => {
      seen.push(`${source} ${subjectId} ${record?.name}`);
      if (subjectId === 'u000') await held.opened;
    };
    const receiver = await startReceiver({
      databaseUrl: await filled(4),
      handlers: [{ name: 'a', on: '*', handle }],
    });
    await operate(receiver, 'a', 'backfill');
    await eventually(() => expect(seen).toHaveLength(4));
    await receiver.accept('DELETE_USER', { id: 'u001' });
    await receiver.accept('UPDATE_USER', { id: 'u003', name: 'New' });
    held.open();
    await finished(receiver, 'a');
    expect(seen.slice(4)).toEqual([
      'callback u001 undefined',
      'callback u003 New',
      'backfill u002 null',
      'backfill u003 New',
    ]);
  });

  it("holds no leaver behind that user's failed backfill", async () => {
    const seen: string[] = [];
    const handle = ({ source, type }: any) =>
      source === 'backfill' ? Promise.reject(1) : seen.push(type);
    const receiver = await startReceiver({
      databaseUrl: await filled(1),
      handlers: [{ name: 'a', on: ['USER_ACTIVATED', 'USER_DEACTIVATED'], handle }],
      retrySchedule: '1ms',
    });
    await operate(receiver, 'a', 'backfill');
    await failed(receiver);
    await receiver.accept('UPDATE_USER', { id: 'u000', disabled: true });
    await eventually(() => expect(seen).toEqual(['UPDATE_USER']));
    await receiver.api('/deliveries/retry', { method: 'POST' });
    await drained(receiver);
  });

  it.each([
    [1, '1ms'],
    [4, '100h'],
  ])(
    'brings the account whose lack made a move fail (concurrency %d, retry after %s)',
    async (concurrency, retrySchedule) => {
      const [accounts, seen] = [new Map<string, string>(), [] as string[]];
      const handle = ({ subjectId, record, transitions }: any) => {
        if (transitions.includes('USER_MOVED') && !accounts.has(subjectId))
          throw new Error('no account');
        accounts.set(subjectId, record.organizationId);
        seen.push(`${transitions} ${record.organizationId}`);
      };
      const receiver = await startReceiver({
        databaseUrl: await filled(1),
        handlers: [{ name: 'a', on: ['USER_ACTIVATED', 'USER_MOVED'], concurrency, handle }],
        retrySchedule,
      });
      await operate(receiver, 'a', 'pause');
      for (const organizationId of 'bc')
        await receiver.accept('UPDATE_USER', { id: 'u000', organizationId });
      await operate(receiver, 'a', 'backfill');
      await operate(receiver, 'a', 'resume');
      await drained(receiver);
      expect(seen).toEqual(['USER_ACTIVATED b', 'USER_MOVED b', 'USER_MOVED c']);
    },
  );

  it('shows nobody before the failed delete of the last holder of their username', async () => {
    const seen: string[] = [];
    const handle = ({ type, subjectId }: any) =>
      type === 'DELETE_USER' ? Promise.reject(1) : seen.push(subjectId);
    const receiver = await startReceiver({
      databaseUrl: await filled(3),
      handlers: [{ name: 'a', on: ['CREATE_USER', 'DELETE_USER'], handle }],
      retrySchedule: '1ms',
    });
    await receiver.accept('DELETE_USER', { id: 'u000' });
    await receiver.accept('UPDATE_USER', { id: 'u001', username: 'u000' });
    const [{ id }] = await failed(receiver);
    await operate(receiver, 'a', 'backfill');
    await eventually(() => expect(seen).toEqual(['u002']));
    await receiver.api(`/deliveries/${id}/skip`, { method: 'POST' });
    await eventually(() => expect(seen).toEqual(['u002', 'u001']));
  });

  it('that is asked for again after an import presents the imported users too', async () => {
    const [held, seen] = [gate(), new Set<string>()];
    const handle = ({ subjectId }: any) => (seen.add(subjectId), held.opened);
    const receiver = await startReceiver({
      databaseUrl: await filled(3),
      handlers: [{ name: 'a', on: 'CREATE_USER', handle }],
    });
    await operate(receiver, 'a', 'backfill');
    await eventually(() => expect(seen.size).toBe(1));
    const input = 'id,username\na,a\nz,z\n';
    await warmCli(['import', 'users', '-'], { env: { DATABASE_URL: receiver.databaseUrl }, input });
    await operate(receiver, 'a', 'backfill');
    held.open();
    expect(await finished(receiver, 'a')).toMatchObject({ total: 5, done: 5 });
    expect([...seen].sort()).toEqual(['a', 'u000', 'u001', 'u002', 'z']);
  });

  it('is asked for by the command, with or without the service, and survives kill -9', async () => {
    const ONEACCESS_HANDLERS = handlerFile(`import { appendFileSync } from 'node:fs';
      setInterval(() => {}, 1000);
      export default [{ name: 'copy', on: 'CREATE_USER', handle({ subjectId }) {
        appendFileSync(new URL('calls', import.meta.url), subjectId + '\\n');
        if (process.env.STALL && subjectId === 'u260') return new Promise(() => {});
      } }];`);
    const calls = () =>
      readFileSync(join(dirname(ONEACCESS_HANDLERS), 'calls'), 'utf8')
        .trim()
        .split('\n');
    const DATABASE_URL = await filled(300);
    const backfill = (name: string, env?: object) =>
      // The handler file's timer must not keep a process of its own from exiting.
      (env ? cli : warmCli)(['backfill', name, '--json'], { env: { DATABASE_URL, ...env } });
    expect(JSON.parse((await backfill('copy', { ONEACCESS_HANDLERS })).stdout).backfill.total).toBe(
      300,
    );

    const first = await startService({ DATABASE_URL, ONEACCESS_HANDLERS, STALL: '1' });
    await eventually(() => expect(calls()).toContain('u260'));
    await first.kill('SIGKILL');
    expect((await backfill('copy')).status).toBe(0);
    expect(await backfill('kopy')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('There are: copy'),
    });
    await expireLeases(DATABASE_URL);
    await finished((await startService({ DATABASE_URL, ONEACCESS_HANDLERS })) as any, 'copy');
    expect([...new Set(calls())]).toEqual(range(300).map(idOf));
    expect(calls().length).toBeLessThan(330);
  });
});

describe('a pause', () => {
  it('takes hold within a page, on every replica and across restarts, and costs no attempt', async () => {
    const [held, seen] = [gate(), [] as string[]];
    const handle = ({ subjectId }, { attempt }) => (
      seen.push(`${subjectId}${attempt}`),
      held.opened
    );
    const handlers: any = [{ name: 'a/b', on: '*', handle }];
    const first = await startReceiver({ handlers });
    const other = await startReceiver({ databaseUrl: first.databaseUrl });
    await operate(other, 'a/b', 'pause');
    for (const id of 'xyz') await other.accept('DELETE_USER', { id });
    await operate(other, 'a/b', 'resume');
    await eventually(() => expect(seen).toEqual(['x1']));
    await operate(first, 'a/b', 'pause');
    held.open();
    await eventually(async () =>
      expect(await statusOf(other, 'a/b')).toMatchObject({ paused: true, pending: 2 }),
    );
    await first.stop();

    const second = await startReceiver({ databaseUrl: first.databaseUrl, handlers });
    expect(await second.metrics()).toContain('oneaccess_handler_paused{handler="a/b"} 1');
    expect(seen).toEqual(['x1']);
    await operate(other, 'a/b', 'resume');
    await drained(second);
    expect(seen).toEqual(['x1', 'y1', 'z1']);
  });

  it('is refused for an unknown or a before-commit handler', async () => {
    const receiver = await startReceiver({
      handlers: [{ name: 'a', on: '*', phase: 'before-commit', handle() {} }],
    });
    expect((await operate(receiver, 'a', 'pause')).status).toBe(409);
    expect((await operate(receiver, '\0', 'backfill')).status).toBe(404);
  });
});

it("keeps a handler's copy equal to the directory through events, failures, restarts and backfills", async () => {
  const action = fc.record({
    verb: fc.constantFrom(
      'save',
      'save',
      'save',
      'save',
      'delete',
      'backfill',
      'backfill',
      'restart',
    ),
    kind: fc.constantFrom('USER', 'USER', 'ORGANIZATION'),
    target: fc.nat(11),
    disabled: fc.boolean(),
  });
  const run = fc.tuple(
    fc.array(action, { minLength: 30, maxLength: 40 }),
    fc.infiniteStream(fc.nat(5)),
    fc.constantFrom(1, 4),
  );
  await fc.assert(
    fc.asyncProperty(run, async ([actions, dice, concurrency]) => {
      const [copy, regressions] = [new Map<string, any>(), [] as unknown[]];
      const handle = async (event: any) => {
        const roll = dice.next().value;
        if (roll === 0) throw new Error('before the effect');
        const known = copy.get(event.subjectId);
        const version = (record) => (record ? (record.attributes.version ?? 0) : Infinity);
        if (known !== undefined && version(event.record) < version(known)) regressions.push(event);
        copy.set(event.subjectId, event.record);
        if (roll === 1) throw new Error('after the effect');
        if (roll === 2) await new Promise((resolve) => setTimeout(resolve, 5));
      };
      const options: any = {
        databaseUrl: await filled(10),
        handlers: [{ name: 'copy', on: '*', concurrency, handle }],
        retrySchedule: Array(50).fill('1ms'),
      };
      let receiver = await startReceiver(options);
      await operate(receiver, 'copy', 'backfill');
      for (const [index, { verb, kind, target, disabled }] of actions.entries()) {
        const id = kind === 'USER' ? idOf(target) : 'abcd'[target % 4];
        const message = { id, username: id, name: id, disabled, version: index + 1 };
        if (verb === 'backfill') await operate(receiver, 'copy', 'backfill');
        else if (verb === 'restart')
          receiver = await receiver.stop().then(() => startReceiver(options));
        else await receiver.send(`${verb === 'save' ? 'UPDATE' : 'DELETE'}_${kind}`, message);
      }
      await finished(receiver, 'copy');
      const directory = [
        ...(await receiver.list('/organizations')),
        ...(await receiver.list('/users')),
      ];
      expect([...copy.keys()].sort().flatMap((id) => copy.get(id) ?? [])).toEqual(directory);
      expect(regressions).toEqual([]);
      await receiver.stop();
    }),
    { seed: 20261220, numRuns: 5, endOnFailure: true },
  );
});
