import { command, post, remove } from '../../access/leavers/support.js';
import { dump } from '../../support/database.js';
import { drained, operate } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';

/** One person has three records, of which the second was set aside. A namesake has one too. */
async function withRehires() {
  const deletes: string[] = [];
  const handle = ({ subjectId }) => void deletes.push(subjectId);
  const receiver = await startReceiver({ handlers: [{ name: 'crm', on: 'DELETE_USER', handle }] });
  const create = (fields: object) =>
    receiver.accept('CREATE_USER', { username: 'hu.yan', name: '胡燕', ...fields });
  const namesake = await create({ name: '胡岩' });
  await remove(receiver, namesake);
  const renamed = await create({ username: 'yan.hu', mobile: '13800000002' });
  await remove(receiver, renamed);
  const setAside = await create({ mobile: '13800000001' });
  await receiver.accept('UPDATE_USER', { id: setAside, disabled: true });
  const last = await create({ mobile: '13800000002' });
  await remove(receiver, last);
  await drained(receiver);
  return { receiver, deletes, namesake, renamed, setAside, last };
}

it("lists a person's records, and tells them from a namesake's", async () => {
  const { receiver, namesake, renamed, setAside, last } = await withRehires();
  const { items } = (await receiver.api(`/users/${last}/erasable`)).body;
  expect(items.map(({ id, isSamePerson }) => [id, isSamePerson])).toEqual([
    [namesake, false],
    [renamed, true],
    [setAside, true],
    [last, true],
  ]);
  const { stdout } = await command(receiver, `erase ${last}`);
  expect(stdout).toContain(`Erased ${last}, 胡燕 (hu.yan), from 2 events`);
  expect(stdout).toContain(`is of the same person. To erase it too, run: erase ${setAside}`);
  expect(JSON.stringify(receiver.logs)).not.toContain('胡燕');
});

it('erases them all with --all, and tells the handlers of the one that was never deleted', async () => {
  const { receiver, deletes, namesake, setAside, last } = await withRehires();
  const { status, stdout } = await command(receiver, `erase ${last} --all`);
  expect([status, stdout.match(/^Erased/gm)?.length]).toEqual([0, 3]);
  expect(stdout).toContain(`If it is of the same person, run: erase ${namesake}`);
  expect(deletes.at(-1)).toBe(setAside);
  expect(JSON.stringify(await dump(receiver.databaseUrl))).not.toMatch(/胡燕|1380000000|yan\.hu/);

  await remove(receiver, 'stranger');
  const isErased = async (id: string) =>
    (await receiver.api(`/users/${id}/deletion`)).body.isErased;
  expect(await Promise.all([setAside, namesake, 'stranger'].map(isErased))).toEqual([
    true,
    false,
    false,
  ]);
});

it('leaves a record that is only disabled, and one whose handler is still owed its events', async () => {
  const receiver = await startReceiver({ handlers: [{ name: 'crm', on: '*', handle() {} }] });
  await operate(receiver, 'crm', 'pause');
  const first = await receiver.accept('CREATE_USER', {
    username: 'li',
    name: 'One',
    disabled: true,
  });
  const refusal = async () =>
    (await post(receiver, `/users/${first}/erase`)).body.codedMessage.code;
  expect(await refusal()).toBe('userNotDeleted');
  const second = await receiver.accept('CREATE_USER', { username: 'li', name: 'Two' });
  expect(await refusal()).toBe('userHasOpenDelivery');
  expect(await receiver.user(first)).toMatchObject({ name: 'One' });
  expect((await receiver.api(`/users/${second}/erasable`)).body.items).toEqual([]);
});
