import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { drained, expireLeases, handlerFile } from '../support/deliveries.js';
import { launch, startService } from '../support/service.js';
import { eventually } from '../support/wait.js';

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
