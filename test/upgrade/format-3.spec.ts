// The fixtures were written by release 0.3.0 (commit e95f167), as make.js beside them tells. Each
// JSON file has what that release served. Never make them anew.
import { readFileSync } from 'node:fs';
import { ENGLISH } from '../../src/platform/common/messages/english.js';
import { command, concernOf, ledger, post } from '../access/leavers/support.js';
import { copyFixture, POSTGRES_URL, scratchDatabase } from '../support/database.js';
import { drained, operate } from '../support/deliveries.js';
import { startReceiver } from '../support/receiver.js';

const path = `test/fixtures/format-3/${POSTGRES_URL ? 'postgres' : 'sqlite'}`;
// Two of its messages have been reworded since.
const released = JSON.parse(
  readFileSync(`${path}.json`, 'utf8')
    .replace(/It had open deliveries[^"]*/, ENGLISH.pausedByRestore)
    .replaceAll(/OneAccess no longer has them[^"]*/g, ENGLISH.leftover),
);

async function upgrade() {
  const databaseUrl = await scratchDatabase();
  await copyFixture(path, databaseUrl);
  const closed: string[] = [];
  const receiver = await startReceiver({
    databaseUrl,
    retention: '100y',
    leaverRetention: '100y',
    timestampTolerance: 0,
    handlers: [
      {
        name: 'accounts',
        on: 'USER_DEACTIVATED',
        handle: ({ subjectId }) => closed.push(subjectId),
      },
      { name: 'mail', on: 'CREATE_ORGANIZATION', handle() {} },
    ],
  });
  return { ...receiver, closed };
}

it('serves all that release 0.3.0 served, but opens a revocation that it ended too soon', async () => {
  const { api, list } = await upgrade();
  for (const name of ['users', 'events', 'deliveries', 'refusals'])
    expect(await list(`/${name}`)).toMatchObject(released[name]);
  for (const name of ['handlers', 'mass-removal', 'reconciliation'])
    expect((await api(`/${name}`)).body).toMatchObject(released[name]);
  const leavers = structuredClone(released.leavers);
  const [revocation] = leavers.find(({ userId }) => userId === 'failed').revocations;
  expect(revocation.status).toBe('skipped');
  Object.assign(revocation, { status: 'failed', at: null });
  const { updatedAt } = released.users.find(({ id }) => id === 'back');
  for (const leaver of leavers) leaver.returnedAt = leaver.userId === 'back' ? updatedAt : null;
  expect(await list('/leavers')).toMatchObject([...leavers]);
});

it('knows which pause came from the restore, and goes on with the mass removal after it', async () => {
  const receiver = await upgrade();
  const stepsLeft = async () => (await concernOf(receiver, 'restored')).restore.steps;
  expect(await stepsLeft()).toContain('resume');
  await operate(receiver, 'accounts', 'resume');
  expect(await stepsLeft()).not.toContain('resume');
  await command(receiver, 'restore --done');
  expect((await post(receiver, '/mass-removal/release?closing=1')).status).toBe(200);
  await post(receiver, '/deliveries/retry');
  await drained(receiver);
  expect(receiver.closed.sort()).toEqual(['failed', 'held']);
  expect((await ledger(receiver)).at(-1)).toBe('back: accounts returned');
});

it("knows that a refused delete was about a username's former holder", async () => {
  const { accept } = await upgrade();
  const timestamp = Date.parse(released.events.at(-1).sentAt) + 1000;
  expect(await accept('CREATE_USER', { username: 'merged' }, { timestamp })).toBe('merged');
});

it('has a code for each message that it stored as words', async () => {
  const { api, list } = await upgrade();
  const { leftover, missing } = (await api('/reconciliation')).body.users;
  expect([
    ...(await list('/refusals')).map(({ codedHint }) => codedHint),
    ...(await api('/handlers')).body.items.map(({ codedPausedReason }) => codedPausedReason),
    ...[...leftover, ...missing].map(({ codedAdvice }) => codedAdvice),
  ]).toEqual([
    { code: 'timestampOff', seconds: '300' },
    { code: 'signatureKeyWrong' },
    { code: 'keyTaken', id: 'stays' },
    { code: 'aboutFormerHolder' },
    { code: 'pausedByRestore' },
    { code: 'pausedByOperator' },
    { code: 'leftover' },
    { code: 'sync' },
  ]);
});
