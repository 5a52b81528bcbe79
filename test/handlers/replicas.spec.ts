import { drained } from '../support/deliveries.js';
import { startReceiver } from '../support/receiver.js';

function noting(name: string, on: any) {
  const seen: string[] = [];
  return { seen, handler: { name, on, handle: (event) => seen.push(event.subjectId) } };
}

it('makes deliveries for a handler that only another replica has, while that one runs', async () => {
  const { seen, handler } = noting('new', 'DELETE_USER');
  const old = await startReceiver();
  const added = await startReceiver({ databaseUrl: old.databaseUrl, handlers: [handler] });
  await old.accept('DELETE_USER', { id: 'a' });
  await old.accept('DELETE_ORGANIZATION', { id: 'b' });
  await drained(old);
  expect(seen).toEqual(['a']);

  await added.stop();
  await old.accept('DELETE_USER', { id: 'c' });
  expect(await old.list('/deliveries')).toEqual([]);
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
