import { backUp, restore } from '../../support/backup.js';
import { operate } from '../../support/deliveries.js';
import { eventually } from '../../support/wait.js';
import { fakeSystem, keeping, reviewed } from '../accounts/support.js';
import { command, concernOf } from '../leavers/support.js';

/** Goes back to a backup of li, wu and ma. It reviews by the clock never, so only a restore starts one. */
async function restored(
  prepare: (crm) => Promise<unknown> = async () => {},
  options = {},
  later = {},
) {
  const system = fakeSystem();
  const all = { reviewEvery: 'off', ...options };
  const before = await keeping(system, all);
  for (const id of ['li', 'wu', 'ma']) await before.hire(id);
  await before.idle();
  await prepare(before);
  const backup = await backUp(before);
  await before.stop();
  await restore(before, backup);
  const crm = await keeping(system, { ...all, databaseUrl: before.databaseUrl }, later);
  const stepsLeft = async () => (await concernOf(crm, 'restored'))?.restore.steps;
  return {
    ...crm,
    system,
    stepsLeft,
    reconcile: (...usernames: string[]) =>
      command(crm, 'reconcile --file - --apply', ['username', ...usernames].join('\n')),
    ended: () => eventually(async () => expect(await stepsLeft()).toBeUndefined()),
  };
}

it('ends with a review that the service starts, whatever that finds', async () => {
  const crm = await restored();
  crm.system.add('came.and.went');
  // The directory is still outdated, so this one does not count.
  await reviewed(crm);
  expect(await crm.stepsLeft()).toEqual(['sync', 'reconcile', 'review', 'erase', 'backfill']);
  crm.system.add('second.orphan');
  await crm.reconcile('li', 'wu', 'ma');
  await crm.ended();
  expect(await concernOf(crm, 'review-open')).toMatchObject({ count: 2 });
});

it('stays while the review fails', async () => {
  const crm = await restored();
  const { list } = crm.system.accounts;
  crm.system.accounts.list = () => Promise.reject(new Error('The system is down'));
  await crm.reconcile('li', 'wu', 'ma');
  await eventually(async () => expect(await concernOf(crm, 'review-failed')).toBeDefined());
  expect((await crm.ask('backfill')).body.codedMessage).toEqual({ code: 'restoreNotReviewed' });
  crm.system.accounts.list = list;
  await reviewed(crm);
  expect(await crm.stepsLeft()).toBeUndefined();
});

it('is not kept open by closings that are held or pending, and takes no pause for a resume', async () => {
  const crm = await restored(
    async (before) => {
      await before.ask('pause');
      for (const id of ['wu', 'ma']) await before.remove(id);
    },
    { leaverLimit: '1/1h' },
  );
  crm.system.accounts.close = () => Promise.reject(new Error('The system is down'));
  await crm.reconcile('li');
  await crm.ask('pause');
  expect(await crm.stepsLeft()).toEqual(['resume', 'review', 'erase', 'backfill']);
  await operate(crm, 'crm', 'resume');
  await crm.ended();
  expect((await crm.list('/deliveries')).map(({ status }) => status)).toEqual(['pending', 'held']);
});

it('waits for a handler that the backup did not know, and for a missing one until it is retired', async () => {
  const crm = await restored(undefined, {}, { name: 'wiki' });
  await crm.reconcile('li', 'wu', 'ma');
  await eventually(async () => expect((await crm.api('/handlers/wiki/review')).status).toBe(200));
  expect(await crm.stepsLeft()).toContain('review');
  await operate(crm, 'crm', 'retire');
  await crm.ended();
});
