import { failed, handlerFile } from '../../support/deliveries.js';
import { startService } from '../../support/service.js';
import { eventually } from '../../support/wait.js';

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
