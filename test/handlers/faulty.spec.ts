import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { drained, expireLeases, failed, handlerFile } from '../support/deliveries.js';
import { launch, startService } from '../support/service.js';
import { eventually } from '../support/wait.js';

describe('a handler that throws outside its own call', () => {
  it('fails that attempt, and no other', async () => {
    const ONEACCESS_HANDLERS = handlerFile(`
      import { stat } from 'node:fs';
      const trim = (event) => event.record.email.trim();
      const after = (start) => (event) => new Promise((done) => start(() => done(trim(event))));
      export default Object.entries({
        forgotten: (event) => void setTimeout(() => trim(event)),
        'forgotten and async': (event) => void setTimeout(async () => trim(event)),
        timer: after((callback) => setTimeout(callback, 20)),
        callback: after((callback) => stat('.', callback)),
        innocent: () => new Promise((done) => setTimeout(done, 50)),
      }).map(([name, handle]) => ({ name, on: '*', handle }));`);
    const service = await startService({ ONEACCESS_HANDLERS, ONEACCESS_RETRY_SCHEDULE: '1ms' });
    const id = await service.accept('CREATE_USER', { username: 'a' });
    await service.accept('CREATE_USER', { username: 'b', email: 'b@example.com' });
    await failed(service, 4);
    await eventually(async () =>
      expect(await service.list('/deliveries')).toMatchObject(
        ['forgotten', 'forgotten and async', 'timer', 'callback'].map((handler) => ({
          handler,
          attempts: 2,
          lastError: expect.stringContaining("reading 'trim'"),
          event: { subjectId: id },
        })),
      ),
    );
  });

  it('before the commit refuses the event, and shows no password', async () => {
    const ONEACCESS_HANDLERS = handlerFile(`
      const fail = ({ payload }) => setTimeout(() => { throw new Error('bad ' + payload.password); });
      const handle = (event) => event.payload.name ? void fail(event) : new Promise(() => fail(event));
      export default [{ name: 'a', on: 'CREATE_USER', phase: 'before-commit', handle }];`);
    const service = await startService({ ONEACCESS_HANDLERS });
    const user = { username: 'a', password: 'hunter2' };
    expect(await service.send('CREATE_USER', user)).toEqual({
      code: '500',
      message: 'A handler failed',
    });
    await service.accept('CREATE_USER', { ...user, name: 'Returns first' });
    await eventually(() => expect(service.output.stdout).toMatch(/bad \*\*\*[^]*bad \*\*\*/));
    expect(service.output.stdout).not.toContain('hunter2');
  });

  it("in its file's own timer is logged, and the service goes on", async () => {
    const ONEACCESS_HANDLERS = handlerFile(
      `setTimeout(() => { throw new Error('from the file'); }, 10); export default [];`,
    );
    const service = await startService({ ONEACCESS_HANDLERS });
    await eventually(() => expect(service.output.stdout).toContain('from the file'));
    await service.accept('DELETE_USER', { id: 'a' });
  });
});

describe('a delivery during which the process dies', () => {
  /** Calls hang while STALL is set. Otherwise `fragile` kills the process for the user `poison`. */
  function handlers(concurrency: number) {
    const path = handlerFile(`
      import { appendFileSync } from 'node:fs';
      const handler = (name, wait) => ({ name, on: '*', concurrency: ${concurrency},
        async handle({ subjectId }, { attempt }) {
          appendFileSync(new URL('calls', import.meta.url), [name, subjectId, attempt] + '\\n');
          await new Promise((done) => process.env.STALL || setTimeout(done, wait));
          if (name === 'fragile' && subjectId === 'poison') process.kill(process.pid, 'SIGKILL');
        } });
      export default [handler('slow', 400), handler('fragile', 100)];`);
    const calls = () => readFileSync(join(dirname(path), 'calls'), 'utf8').split('\n');
    return { ONEACCESS_HANDLERS: path, calls };
  }

  it.each([1, 4])('fails after three deaths, alone (concurrency %d)', async (concurrency) => {
    const { ONEACCESS_HANDLERS, calls } = handlers(concurrency);
    const stalled = await startService({ ONEACCESS_HANDLERS, STALL: '1' });
    for (const id of ['before', 'poison', 'after']) await stalled.accept('DELETE_USER', { id });
    await stalled.kill('SIGTERM');
    const env = { ...stalled.env, STALL: '', PORT: '0' };
    for (let deaths = 0; deaths < 3; deaths += 1) {
      expect((await launch(['serve'], { env }).exited).status).toBeNull();
      await expireLeases(stalled.databaseUrl);
    }
    const service = await startService(env);
    await eventually(async () =>
      expect(await service.list('/deliveries')).toMatchObject([
        {
          handler: 'fragile',
          status: 'failed',
          lastError: expect.stringContaining('The process died'),
          event: { subjectId: 'poison' },
        },
      ]),
    );
    expect(calls()).toEqual(expect.arrayContaining(['fragile,after,1', 'slow,after,1']));
  });

  it('costs no attempt for one crash, nor for any number of shutdowns', async () => {
    const { ONEACCESS_HANDLERS, calls } = handlers(1);
    let service = await startService({ ONEACCESS_HANDLERS, STALL: '1' });
    await service.accept('DELETE_USER', { id: 'a' });
    for (const [index, signal] of (['SIGKILL', 'SIGTERM', 'SIGTERM'] as const).entries()) {
      await eventually(() => expect(calls()).toHaveLength(2 * index + 3));
      await service.kill(signal);
      await expireLeases(service.databaseUrl);
      service = await startService({ ...service.env, PORT: '0', STALL: index < 2 ? '1' : '' });
    }
    await drained(service);
    expect(calls().filter((call) => call.startsWith('slow'))).toEqual(Array(4).fill('slow,a,1'));
  });
});
