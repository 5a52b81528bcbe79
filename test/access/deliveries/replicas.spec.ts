import { drained, operate, statusOf } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually } from '../../support/wait.js';

function noting(name: string, on: any) {
  const seen: string[] = [];
  return { seen, handler: { name, on, handle: (event) => seen.push(event.subjectId) } };
}

it('makes deliveries for a handler that only another replica has, and after that one has stopped', async () => {
  const { seen, handler } = noting('new', 'DELETE_USER');
  const old = await startReceiver();
  const added = await startReceiver({ databaseUrl: old.databaseUrl, handlers: [handler] });
  await old.accept('DELETE_USER', { id: 'a' });
  await old.accept('DELETE_ORGANIZATION', { id: 'b' });
  await drained(old);
  expect(seen).toEqual(['a']);

  await added.stop();
  await old.accept('DELETE_USER', { id: 'c' });
  expect(await old.list('/deliveries')).toMatchObject([{ handler: 'new', registered: false }]);
});

it('makes one delivery for a handler that two replicas have, and outlasts either', async () => {
  const { seen, handler } = noting('both', '*');
  const first = await startReceiver({ handlers: [handler] });
  const { databaseUrl } = first;
  await startReceiver({ databaseUrl, handlers: [handler] });
  const bare = await startReceiver({ databaseUrl });
  await first.accept('DELETE_USER', { id: 'a' });
  await first.stop();
  await bare.accept('DELETE_USER', { id: 'b' });
  await drained(bare);
  expect(seen).toEqual(['a', 'b']);
});

describe('a release that changes what a handler is on', () => {
  const LEAVERS = ['USER_DEACTIVATED'];
  const BOTH = ['USER_DEACTIVATED', 'USER_ACTIVATED'];

  it.each([
    ['widens', LEAVERS, BOTH],
    ['narrows', BOTH, LEAVERS],
  ])('%s it, and neither replica is called outside its own', async (_, before, after) => {
    const calls: string[] = [];
    const handlers = (on): any => [
      { name: 'a', on, handle: ({ subjectId }) => calls.push(`${subjectId} ${on.length}`) },
    ];
    const old = await startReceiver({ handlers: handlers(before) });
    await startReceiver({ databaseUrl: old.databaseUrl, handlers: handlers(after) });
    await old.accept('UPDATE_USER', { id: 'joiner', username: 'joiner' });
    await old.accept('DELETE_USER', { id: 'joiner' });
    await drained(old);
    expect(calls).toEqual(['joiner 2', 'joiner 2']);
  });

  it('skips what no replica selects any more, says so, and lets the leaver behind it go', async () => {
    const wide = await startReceiver({ handlers: [noting('a', BOTH).handler] });
    await operate(wide, 'a', 'pause');
    await wide.accept('DELETE_USER', { id: await wide.accept('CREATE_USER', { username: 'li' }) });
    await wide.stop();

    const { seen, handler } = noting('a', LEAVERS);
    const narrow = await startReceiver({ databaseUrl: wide.databaseUrl, handlers: [handler] });
    await operate(narrow, 'a', 'resume');
    await drained(narrow);
    expect(seen).toHaveLength(1);
    expect((await statusOf(narrow, 'a')).on).toEqual(LEAVERS);
    await eventually(() =>
      expect(narrow.logs).toContainEqual(expect.objectContaining({ level: 'warn', count: 1 })),
    );
  });
});
