import { movableClock } from '../../operations/concerns/support.js';
import { sql } from '../../support/database.js';
import { failed, operate } from '../../support/deliveries.js';
import { eventually } from '../../support/wait.js';
import { staffed } from './staffed.js';
import { fakeSystem, IN_SALES, keeping } from './support.js';

it('takes deletes and disables first, then updates that changed something, then the rest', async () => {
  const { system, crm } = await staffed(['deleted', 'disabled', 'edited', 'same']);
  await operate(crm, 'crm', 'pause');
  await crm.hire('joiner');
  await crm.hire('same');
  await crm.change('edited', { mobile: '138' });
  await crm.change('disabled', { disabled: true });
  await crm.hire('later');
  await crm.remove('deleted');
  await operate(crm, 'crm', 'resume');
  await crm.idle();
  expect(system.calls).toEqual([
    ...['close disabled', 'close deleted', 'put edited'],
    ...['put joiner', 'put same', 'put later'],
  ]);
});

it('closes a leaver whom a review has found before it makes the accounts of joiners', async () => {
  const { system, crm } = await staffed(['li']);
  await crm.remove('li');
  await crm.idle();
  system.named('li').active = true;
  await operate(crm, 'crm', 'pause');
  await crm.hire('joiner');
  await crm.ask('push', { users: ['li'] });
  await operate(crm, 'crm', 'resume');
  await crm.idle();
  expect(system.calls).toEqual(['close li', 'close li', 'put joiner']);
});

it('does not keep a new leaver waiting because creates have been failing', async () => {
  const { system, crm } = await staffed(['li']);
  await sql(
    crm.databaseUrl,
    `UPDATE oneaccess_handlers SET backoff_until = ${Date.now() + 600_000}`,
  );
  await crm.hire('joiner');
  await crm.remove('li');
  await crm.idle();
  expect(system.calls).toEqual(['close li', 'put joiner']);
});

it('makes no account for someone whose leaving has overtaken their joining', async () => {
  const { system, crm } = await staffed([]);
  await operate(crm, 'crm', 'pause');
  await crm.hire('li');
  await crm.remove('li');
  await operate(crm, 'crm', 'resume');
  await crm.idle();
  expect(system.calls).toEqual([]);
  expect(await crm.revocationOf('li')).toMatchObject({ status: 'done', account: null });
});

it('closes the account of someone who moves out while their rename has a conflict', async () => {
  const system = fakeSystem();
  system.accounts.wants = IN_SALES;
  const { crm } = await staffed(['li'], { system, fields: { li: { organizationId: 'sales' } } });
  system.add('taken');
  await crm.change('li', { username: 'taken' });
  await failed(crm);
  await crm.change('li', { organizationId: 'legal' });
  await crm.idle();
  expect(system.lines()).toEqual(['1 li closed', '2 taken open']);
});

it('keeps a failed delivery that a later one has overtaken', async () => {
  const { system, crm } = await staffed(['li']);
  system.add('taken');
  await crm.change('li', { username: 'taken' });
  const [{ id }] = await failed(crm);
  await crm.change('li', { mobile: '138' });
  expect((await failed(crm, 2))[0].id).toBe(id);
});

it('notes in the trail the first failure and the success, and not each early try', async () => {
  const [advance, system] = [movableClock(), fakeSystem()];
  const { put } = system.accounts;
  system.accounts.put = () => Promise.reject(new Error('refused'));
  const crm = await keeping(system);
  await crm.hire('li');
  for (const attempts of [1, 2, 3]) {
    await eventually(async () =>
      expect(await crm.list('/deliveries')).toMatchObject([{ attempts }]),
    );
    if (attempts === 3) system.accounts.put = put;
    advance(60_000);
  }
  await crm.idle();
  const trail = await crm.list('/trail?userId=li');
  expect(trail.map(({ outcome }) => outcome)).toEqual(['done', 'failed']);
});
