import { drained, failed } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, gate } from '../../support/wait.js';

describe.each([
  ['USER', 'username', 1],
  ['USER', 'username', 4],
  ['ORGANIZATION', 'code', 1],
])('a %s that takes over a %s (concurrency %d)', (kind, key, concurrency) => {
  /** Notes each event's `step`, once `meanwhile` has let it pass. */
  async function start(meanwhile: (step: string) => unknown) {
    const seen: string[] = [];
    const handle = async ({ payload }: any) => {
      await meanwhile(payload.step);
      seen.push(payload.step);
    };
    const receiver = await startReceiver({
      handlers: [{ name: 'keyed', on: '*', concurrency, handle }],
      retrySchedule: '1ms',
    });
    const send = (verb: string, step: string, fields: object) =>
      receiver.accept(`${verb}_${kind}`, { name: 'N', step, ...fields });
    return { seen, receiver, send };
  }

  it.each([
    ['the delete', 'leave', 'DELETE', {}],
    ['the update before the delete', 'edit', 'DELETE', {}],
    ['the rename', 'leave', 'UPDATE', { [key]: 'u.old' }],
  ])('waits, with all its events, for %s that has failed', async (_, broken, verb, fields) => {
    let isBroken = true;
    const { seen, receiver, send } = await start(
      (step) => isBroken && step === broken && Promise.reject(new Error('down')),
    );
    const id = await send('CREATE', 'join', { [key]: 'u' });
    await send('UPDATE', 'edit', { id });
    await send(verb, 'leave', { id, ...fields });
    const rehire = await send('CREATE', 'rejoin', { [key]: 'u' });
    await send('UPDATE', 'rename', { id: rehire, [key]: 'v' });
    await send('CREATE', 'other', { [key]: 'other' });
    await failed(receiver);
    await eventually(() => expect(seen).toContain('other'));
    expect(seen.filter((step) => step.startsWith('re'))).toEqual([]);

    isBroken = false;
    await receiver.api('/deliveries/retry', { method: 'POST' });
    await drained(receiver);
    expect(seen.filter((step) => step !== 'other').join()).toBe('join,edit,leave,rejoin,rename');
  });

  it('waits for a delete that is merely slow, and a serial handler keeps journal order', async () => {
    const held = gate();
    const { seen, receiver, send } = await start((step) => step === 'join' && held.opened);
    await send('DELETE', 'leave', { id: await send('CREATE', 'join', { [key]: 'u' }) });
    await send('CREATE', 'rejoin', { [key]: 'u' });
    await send('CREATE', 'other', { [key]: 'other' });
    if (concurrency > 1) await eventually(() => expect(seen).toEqual(['other']));
    held.open();
    await drained(receiver);
    expect(seen.join()).toBe(
      concurrency > 1 ? 'other,join,leave,rejoin' : 'join,leave,rejoin,other',
    );
  });

  it('goes on when the failed delete is skipped', async () => {
    const { seen, receiver, send } = await start((step) => step === 'leave' && Promise.reject(1));
    await send('DELETE', 'leave', { id: await send('CREATE', 'join', { [key]: 'u' }) });
    await send('CREATE', 'rejoin', { [key]: 'u' });
    const [{ id }] = await failed(receiver);
    await receiver.api(`/deliveries/${id}/skip`, { method: 'POST' });
    await drained(receiver);
    expect(seen).toEqual(['join', 'rejoin']);
  });
});
