// People come, go and change, the system fails, and its administrator meddles. Each account knows
// the person whom it was made for, which the receiver never reads.
import fc from 'fast-check';
import { post } from '../leavers/support.js';
import { sql } from '../../support/database.js';
import { settled } from '../../support/deliveries.js';
import { eventually } from '../../support/wait.js';
import { fakeSystem, IN_SALES, keeping, reviewed } from './support.js';

const RUNS = Number(process.env.RUNS ?? 4);
const NAMES = ['li', 'Li', 'wu', 'ma', 'he', 'xu'];

const WEIGHTS = {
  hire: 10,
  rehire: 3,
  rename: 6,
  move: 5,
  phone: 3,
  disable: 4,
  enable: 3,
  delete: 6,
  pause: 3,
  resume: 3,
  release: 2,
  backfill: 1,
  retry: 3,
  fail: 3,
  kill: 3,
  restart: 1,
  lock: 2,
  unlock: 2,
  drop: 1,
  stranger: 1,
};

const action = fc.record({
  verb: fc.oneof(
    ...Object.entries(WEIGHTS).map(([verb, weight]) => ({ arbitrary: fc.constant(verb), weight })),
  ),
  pick: fc.nat(99),
  name: fc.constantFrom(...NAMES),
});

async function play(actions: { verb: string; pick: number; name: string }[], deletes: boolean) {
  const system = fakeSystem({ deletes });
  const { put, close, setAside } = system.accounts;
  const users: { id: string; person: string; username: string; state: string; inSales: boolean }[] =
    [];
  const personOf = (id: string) => users.find((user) => user.id === id)?.person;
  const recordsOf = ({ madeFor }) => users.filter(({ person }) => person === personOf(madeFor));
  const isDue = ({ state, inSales }) => state === 'active' && inSales;
  const faults: string[] = [];
  const lockedByHand = new Set<number>();
  let [failures, kills, held] = [0, 0, new Set<string>()];

  /** A kill is a call that has its effect, and of which the receiver never hears. */
  const unreliable =
    (call) =>
    (...values) => {
      if (failures > 0 && failures--) throw new Error('The system is down');
      const result = call(...values);
      if (kills > 0 && kills--) throw new Error('Killed');
      return result;
    };
  Object.assign(system.accounts, {
    wants: IN_SALES,
    put: unreliable((user, account) => {
      if (!isDue(users.find(({ id }) => id === user.id)!)) faults.push(`${user.id} is due nothing`);
      if (account && personOf(account.madeFor) !== personOf(user.id))
        faults.push(`${user.id} got ${account.id}`);
      if (lockedByHand.has(account?.id)) faults.push(`${account.id} was locked by hand`);
      const hasOne = system.rows.some((row) => personOf(row.madeFor) === personOf(user.id));
      if (!account && hasOne) faults.push(`${user.id} got a second account`);
      return put(user, account);
    }),
    close: unreliable((account) => {
      // A leaver's account is closed even if it then passes to their next record.
      const owner = users.find(({ id }) => id === account.putFor);
      const isSpared = !owner || isDue(owner) || held.has(owner.id);
      if (isSpared && account.active) faults.push(`${account.id} was closed`);
      return close(account);
    }),
    setAside: unreliable((account) => {
      if (account.active || !account.madeFor) faults.push(`${account.id} was set aside`);
      return setAside(account);
    }),
  });

  const options = { leaverLimit: '3/1h', retrySchedule: ['1ms'] };
  let crm = await keeping(system, options);
  let isPaused = false;
  async function atRest() {
    const people = (await crm.api('/mass-removal')).body.people?.items ?? [];
    held = new Set(people.filter((one) => one.held && !one.returned).map(({ userId }) => userId));
    if (isPaused) return;
    const unqueued = 'SELECT 1 FROM oneaccess_runs WHERE position IS NOT NULL';
    await eventually(async () => expect(await sql(crm.databaseUrl, unqueued)).toEqual([]));
    await settled(crm);
  }
  async function release() {
    held.clear();
    await post(crm, '/mass-removal/release');
  }

  for (const { verb, pick, name } of actions) {
    const among = (list: any[]) => list[pick % list.length];
    const user = among(users.filter(({ state }) => state !== 'deleted'));
    const isFree = !users.some(({ username, state }) => username === name && state !== 'deleted');
    const gone = among(
      users.filter(({ person }) =>
        users.every((one) => one.person !== person || one.state === 'deleted'),
      ),
    );
    const row = among(system.rows);
    const change = (model: object, fields: object) => (
      Object.assign(user, model),
      crm.change(user.id, fields)
    );

    if (isFree && (verb === 'hire' || (verb === 'rehire' && gone))) {
      const id = `u${users.length}`;
      const person = verb === 'hire' ? `p${users.length + 1}` : gone.person;
      users.push({ id, person, username: name, state: 'active', inSales: true });
      await crm.hire(id, {
        username: name,
        email: `${person}@example.com`,
        employeeNo: person,
        organizationId: 'sales',
      });
    }
    if (user) {
      if (verb === 'rename' && isFree) await change({ username: name }, { username: name });
      if (verb === 'move')
        await change(
          { inSales: !user.inSales },
          { organizationId: user.inSales ? 'legal' : 'sales' },
        );
      if (verb === 'phone') await change({}, { mobile: String(pick) });
      if (verb === 'disable') await change({ state: 'disabled' }, { disabled: true });
      if (verb === 'enable') await change({ state: 'active' }, { disabled: false });
      if (verb === 'delete') await ((user.state = 'deleted'), crm.remove(user.id));
    }
    if (verb === 'pause' || verb === 'resume') await ((isPaused = verb === 'pause'), crm.ask(verb));
    if (verb === 'release') await release();
    if (verb === 'backfill') await crm.ask('backfill');
    if (verb === 'retry') await post(crm, '/deliveries/retry');
    if (verb === 'fail') failures = 1 + (pick % 3);
    if (verb === 'kill') kills = 1 + (pick % 2);
    if (verb === 'restart') {
      await crm.stop();
      crm = await keeping(system, { ...options, databaseUrl: crm.databaseUrl });
    }
    if (verb === 'lock' && row?.active) {
      // The receiver cannot tell a lock from a close of its own that it has noted.
      const [owner] = recordsOf(row).slice(-1);
      const links = owner ? (await crm.api(`/users/${owner.id}/accounts`)).body.items : [];
      if (links[0]?.closedByUs === false) lockedByHand.add(row.id);
      row.active = false;
    }
    if (verb === 'unlock' && row) lockedByHand.delete(Object.assign(row, { active: true }).id);
    if (verb === 'drop' && row) system.rows.splice(system.rows.indexOf(row), 1);
    if (verb === 'stranger' && !system.named(name))
      system.add(name, { email: 'stranger@example.org' });
    await atRest();
  }

  [failures, kills, isPaused] = [0, 0, false];
  await release();
  await crm.ask('resume');
  for (const body of [{ apply: true, force: true }, { apply: true, force: true }, {}]) {
    await post(crm, '/deliveries/retry');
    await settled(crm);
    await reviewed(crm, body);
    await settled(crm);
  }
  expect(faults).toEqual([]);
  const failed = await crm.list('/deliveries?status=failed');
  expect(failed.filter(({ lastError }) => !lastError.startsWith('Conflict'))).toEqual([]);
  const { findings } = await reviewed(crm);
  const reported = (id: string) =>
    failed.some(({ event }) => event.subjectId === id) ||
    findings.some(({ userId, kind }) => userId === id && ['locked', 'conflict'].includes(kind));
  for (const user of users.filter((one) => isDue(one) && !reported(one.id))) {
    const own = system.rows.filter((row) => personOf(row.madeFor) === user.person);
    expect([user, own]).toMatchObject([user, [{ active: true, username: user.username }]]);
  }
  for (const row of system.rows.filter(({ madeFor, active }) => madeFor && active)) {
    expect([row, recordsOf(row).some(isDue)]).toEqual([row, true]);
  }
  const rest = findings.filter(({ kind }) => !['locked', 'conflict'].includes(kind));
  for (const finding of rest) {
    const row = system.rows.find(({ id }) => id === finding.accountId);
    expect([finding, finding.kind, row?.madeFor]).toEqual([finding, 'orphan', undefined]);
  }
  await crm.stop();
}

it(
  'never gives an account the wrong owner, and leaves each in line, locked or in a reported conflict',
  async () => {
    const actions = fc.noBias(fc.array(action, { minLength: 60, maxLength: 60 }));
    await fc.assert(fc.asyncProperty(actions, fc.boolean(), play), {
      seed: Number(process.env.SEED ?? 20261225),
      numRuns: RUNS,
      endOnFailure: true,
    });
  },
  RUNS * 60_000,
);
