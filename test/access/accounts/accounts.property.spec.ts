// People come, go and change, the system misbehaves, and its administrator meddles. All of it is
// judged by the test's own record of who is who, which the receiver never sees.
import { jest } from '@jest/globals';
import fc from 'fast-check';
import { post } from '../leavers/support.js';
import { sql } from '../../support/database.js';
import { eventually } from '../../support/wait.js';
import { IN_SALES, keeping, reviewed } from './support.js';
import { unrulySystem } from './unruly-model.js';

const RUNS = Number(process.env.RUNS ?? 3);
/** Its three stories fail if any one of the rules on what to believe of an account is taken out. */
const SEED = Number(process.env.SEED ?? 22699);
const NAMES = ['li', 'Li', 'wu', 'ma', 'he', 'xu', 'hu', 'lu', 'su', 'yu'];

/**
 * How often each scene comes. Its steps are all about one person, and `leave` disables or deletes.
 * The longer ones are what chance alone would take too long to bring together.
 */
const SCENES = {
  hire: 10,
  rehire: 4,
  rename: 6,
  move: 4,
  phone: 3,
  email: 2,
  leave: 7,
  enable: 3,
  pause: 1,
  resume: 4,
  release: 3,
  backfill: 1,
  retry: 3,
  review: 3,
  restart: 1,
  wait: 5,
  link: 2,
  mislink: 3,
  fail: 2,
  kill: 3,
  late: 2,
  lag: 2,
  lock: 2,
  reopen: 2,
  drop: 1,
  remake: 1,
  renameByHand: 2,
  emailByHand: 2,
  stranger: 1,
  restore: 1,
  'pause rename rename resume': 1,
  'pause leave rehire resume': 1,
  'remake leave': 2,
  'restore stranger phone': 3,
  'fail hire namesake retry': 3,
  'lag hire leave wait': 2,
  'late hire leave wait': 1,
  'late hire rename leave wait': 1,
  'late phone leave wait': 3,
  'leave reopen shortReview': 4,
};

const step = fc.record({ pick: fc.nat(999), name: fc.constantFrom(...NAMES) });
const scene = fc
  .oneof(
    ...Object.entries(SCENES).map(([one, weight]) => ({ arbitrary: fc.constant(one), weight })),
  )
  .chain((verbs) =>
    fc.tuple(...verbs.split(' ').map((verb) => step.map((rest) => ({ verb, ...rest })))),
  );

const isDue = ({ state, inSales }) => state === 'active' && inSales;

/** The clock stands still between the test's moves, so that a slow machine plays the same story. */
function stoppedClock() {
  let now = Date.now();
  const spy = jest.spyOn(Date, 'now').mockImplementation(() => now);
  return { moveTo: (time: number) => (now = time), release: () => spy.mockRestore() };
}

async function play(scenes, { deletes, leaverLimit }) {
  /** The records that the directory was told of. A rehired person has several. */
  const users: any[] = [];
  const recordsOf = ({ person }) => users.filter((user) => user.person === person);
  const accountsOf = ({ person }) => system.rows().filter((row) => row.person === person);
  const story: string[] = [];
  const faults: string[] = [];
  /** The people whose `link` may still reopen a locked account. */
  const linking = new Set<string>();
  let held = new Set<string>();
  let open: any[] = [];
  let isPaused = false;

  function judge(call: string, row, record) {
    const user = users.find(({ id }) => id === record?.id);
    const owner = users.find(({ id }) => id === row?.putFor);
    const forbid = (isWrong, fault: string) => isWrong && faults.push(fault);
    story.push(`  ${call} ${row?.id ?? 'new'} ${user?.id ?? ''}`);
    if (call === 'put') {
      forbid(!isDue(user), `${user.id} is due nothing`);
      forbid(row && row.person !== user.person, `${user.id} got someone else's account`);
      forbid(row?.isLocked && !linking.has(user.person), `${user.id} was locked by hand`);
      // The system itself refuses a second one of the same name.
      const hasOne = accountsOf(user).some(
        (own) => !own.isMeddled && own.username.toLowerCase() !== user.username.toLowerCase(),
      );
      forbid(!row && hasOne, `${user.id} got a second account`);
    } else if (call === 'close') {
      // A leaver's account is closed even if it then passes to their next record.
      const isSpared = !owner || isDue(owner) || held.has(owner.id);
      forbid(isSpared && row.active, `${row.id} was closed, and is no leaver's`);
    } else {
      const isSpared = !owner || owner.state === 'active' || held.has(owner.id);
      forbid(isSpared || row.active, `${row.id} was set aside, and is no leaver's closed account`);
    }
  }

  const clock = stoppedClock();
  const system = unrulySystem({ deletes, judge });
  const { byHand, trouble } = system;
  const handler = { accounts: { ...system.accounts, wants: IN_SALES } } as any;
  const options = { leaverLimit, retrySchedule: ['100ms'], reviewEvery: 'off' };
  let crm = await keeping(handler, options);

  const dueTimes = () => open.flatMap(({ nextAttemptAt }) => Date.parse(nextAttemptAt) || []);

  /** Waits until whatever is open has failed, is held or paused, or is put off until later. */
  async function atRest() {
    await eventually(async () => {
      open = await crm.list('/deliveries');
      if (dueTimes().some((time) => time <= Date.now())) throw new Error('A delivery is due');
    });
    if (open.length === 0) linking.clear();
  }

  /** Stops wherever a delivery comes due. */
  async function pass(milliseconds: number) {
    for (const end = Date.now() + milliseconds; Date.now() < end;) {
      // A retry's time is partly random, but always within the same half second.
      const next = Math.min(...dueTimes());
      const halves = Math.ceil((Math.min(next, end) - Date.now()) / 500);
      clock.moveTo(Date.now() + halves * 500);
      system.catchUp();
      // This wakes the worker, which would otherwise look only at its next poll.
      if (next <= Date.now()) await crm.ask('resume').then(atRest);
      await checkLedger();
    }
  }

  /** No leaver's account is open under `done`, unless a hand has reopened it since the last review. */
  async function checkLedger() {
    for (const row of system.rows().filter(({ person, active }) => person && active)) {
      const records = recordsOf(row);
      const done: string[] = [];
      for (const record of records.filter(({ state }) => state !== 'active')) {
        if ((await revocationOf(record))?.status === 'done') done.push(record.id);
      }
      // What a hand did before its owner's revocation was done excuses nothing.
      if (!done.includes(row.putFor)) row.isReopened = false;
      if (done.length === records.length && !row.isReopened && !row.isDisguised)
        faults.push(`${row.id} is open under done`);
    }
    expect(faults).toEqual([]);
  }

  const revocationOf = ({ id }) => crm.revocationOf(id);
  const linkOf = async ({ id }) => (await crm.api(`/users/${id}/accounts`)).body.items[0];

  async function review(body = {}) {
    const listed = system.accounts.list().map(({ id }) => id);
    const report = await reviewed(crm, body);
    const hasFailed = !report.findings || report.error;
    if (hasFailed && trouble.lostId === undefined)
      faults.push(`The review failed: ${report.error}`);
    for (const row of hasFailed ? [] : system.rows()) {
      // Only its link could have told that an account is missing from the list.
      if (listed.includes(row.id) || !row.unknown.has('id')) row.isReopened = false;
    }
    return report;
  }

  let subject;

  async function hire(person: string, email: string, wish: string) {
    const isFree = (name) => !users.some((one) => one.username === name && one.state !== 'deleted');
    const username = [wish, ...NAMES].find(isFree);
    if (!username) return;
    subject = { id: `u${users.length}`, person, username, email, state: 'active', inSales: true };
    users.push(subject);
    await crm.hire(subject.id, { username, email, employeeNo: person, organizationId: 'sales' });
  }

  async function change(known: object, fields = known) {
    if (subject?.state === 'deleted' || !subject) return;
    Object.assign(subject, known);
    await crm.change(subject.id, fields);
  }

  async function link(accountId: number) {
    system.showAll();
    return (await crm.ask('link', { user: subject.id, accountId })).status;
  }

  const requests = {
    hire: ({ name }) => hire(`p${users.length + 1}`, `p${users.length + 1}@example.com`, name),
    async rehire({ pick, name }) {
      const gone = users.filter((one) => recordsOf(one).every(({ state }) => state === 'deleted'));
      const last = gone.length > 0 && recordsOf(gone[pick % gone.length]).at(-1);
      if (last) await hire(last.person, last.email, name);
    },
    rename: ({ name }) =>
      users.some(({ username, state }) => username === name && state !== 'deleted') ||
      change({ username: name }),
    move: () =>
      change(
        { inSales: !subject?.inSales },
        { organizationId: subject?.inSales ? 'legal' : 'sales' },
      ),
    phone: ({ pick }) => change({}, { mobile: String(pick) }),
    email: ({ pick }) => change({ email: `${subject?.person}.${pick}@example.com` }),
    enable: () => change({ state: 'active' }, { disabled: false }),
    async leave({ pick }) {
      if (pick % 5 < 2) await change({ state: 'disabled' }, { disabled: true });
      else if (subject && subject.state !== 'deleted') {
        subject.state = 'deleted';
        await crm.remove(subject.id);
      }
    },
    pause: () => ((isPaused = true), crm.ask('pause')),
    resume: () => ((isPaused = false), crm.ask('resume').then(backfillQueued)),
    release: () => (held.clear(), post(crm, '/mass-removal/release')),
    backfill: () => crm.ask('backfill').then(backfillQueued),
    retry: () => post(crm, '/deliveries/retry'),
    review: ({ pick }) => review(pick % 2 ? { apply: true, force: true } : {}),
    async shortReview({ row }) {
      trouble.lostId = row?.id;
      await review();
      trouble.lostId = undefined;
    },
    async restart() {
      await crm.stop();
      crm = await keeping(handler, { ...options, databaseUrl: crm.databaseUrl });
    },
    async link({ row }) {
      if (!subject || row?.person !== subject.person) return;
      linking.add(subject.person);
      if ((await link(row.id)) === 200) system.recognise(row);
    },
    /** An operator's word is taken wherever nothing speaks against it, so those mistakes are left out. */
    async mislink({ pick }) {
      if (!subject) return;
      const linked = system.withId((await linkOf(subject))?.accountId);
      const hasOpenOne = linked?.active && linked.person === subject.person && !linked.unknown.size;
      const isColleagues = ({ username, email }) =>
        users.some(
          (one) =>
            one !== subject &&
            one.state === 'active' &&
            (one.username === username || one.email === email),
        );
      const wrong = system
        .rows()
        .filter((row) => row.person !== subject.person && (hasOpenOne || isColleagues(row)));
      const id = wrong[pick % (wrong.length + 1)]?.id ?? 4711;
      if ((await link(id)) !== 409) faults.push(`${subject.id} was linked to a wrong id`);
    },
  };

  async function backfillQueued() {
    const unqueued = 'SELECT 1 FROM oneaccess_runs WHERE position IS NOT NULL';
    if (isPaused) return;
    await eventually(async () => expect(await sql(crm.databaseUrl, unqueued)).toEqual([]));
  }

  const mishaps = {
    wait: ({ pick }) => pass([3000, 12_000, 75_000, 75_000][pick % 4]),
    fail: ({ pick }) => (trouble.calls = Array(1 + (pick % 3)).fill('down')),
    kill: ({ pick }) => (trouble.calls = Array(1 + (pick % 2)).fill('killed')),
    late: ({ pick }) => (trouble.calls = Array(1 + (pick % 2)).fill(3000 * (1 + (pick % 15)))),
    lag: ({ pick }) => (trouble.lag = [2000, 5000, 9000][pick % 3]),
    async lock({ row }) {
      if (!row?.active) return;
      // The receiver cannot tell a lock from a close of its own that it has noted.
      const own = row.person && (await linkOf(recordsOf(row).at(-1)));
      row.isLocked = own?.accountId === String(row.id) && !own.closedByUs;
      byHand.lock(row);
    },
    reopen: ({ row }) => row && byHand.reopen(row),
    drop: ({ row }) => row && byHand.drop(row),
    remake: ({ row }) => row && byHand.remake(row),
    renameByHand: ({ row, name }) => row && byHand.rename(row, name),
    emailByHand: ({ row }) => row && byHand.changeEmail(row),
    restore: ({ row }) => row && byHand.restore(row),
    stranger: ({ name }) => byHand.addStranger(name),
    namesake: () => subject && byHand.addStranger(subject.username),
  };

  async function take({ verb, pick, name }) {
    const rows = system.rows();
    const row = (subject && accountsOf(subject).at(-1)) ?? rows[pick % rows.length];
    const line = story.push(verb) - 1;
    await (requests[verb] ?? mishaps[verb])({ pick, name, row });
    story[line] += ` (${subject?.id} ${subject?.username} ${subject?.state})`;
    if (verb in requests) await atRest();
    if (['leave', 'enable', 'hire', 'rehire'].includes(verb)) {
      const people = (await crm.api('/mass-removal')).body.people?.items ?? [];
      held = new Set(people.filter((one) => one.held && !one.returned).map(({ userId }) => userId));
    }
    if (verb in requests) await pass(500);
    else await checkLedger();
    tellAccounts();
  }

  function tellAccounts() {
    const lines = system
      .rows()
      .map(({ id, username, email, person = 'stranger', active }) =>
        [id, username, email, person, active ? 'open' : 'closed'].join(' '),
      );
    story.push(`  = ${lines.join(', ')}`);
  }

  /** Once the trouble is over, everyone is in line or is reported. */
  async function checkEnd() {
    Object.assign(trouble, { calls: [], lag: 0 });
    story.push('The trouble ends');
    await requests.release();
    await requests.resume();
    await atRest();
    for (const body of [{ apply: true, force: true }, { apply: true, force: true }, {}]) {
      await requests.retry();
      await atRest();
      await pass(75_000);
      await review(body);
      await atRest();
    }
    await checkLedger();
    const failed = open.filter(({ status }) => status === 'failed');
    expect(failed.filter(({ lastError }) => !lastError.startsWith('Conflict'))).toEqual([]);
    const { findings } = await review();
    const needsAPerson = ({ kind }) => ['locked', 'conflict'].includes(kind);
    const queue = await sql(crm.databaseUrl, 'SELECT * FROM oneaccess_deliveries');
    const isBehindConflict = (delivery, steps = queue.length) =>
      delivery?.status === 'failed' ||
      (steps > 0 &&
        isBehindConflict(
          queue.find(({ id }) => id === delivery?.waits_for),
          steps - 1,
        ));
    expect(queue.filter((delivery) => !isBehindConflict(delivery))).toEqual([]);
    const isReported = ({ id }) =>
      open.some(({ event }) => event.subjectId === id) ||
      findings.some((finding) => finding.userId === id && needsAPerson(finding));
    for (const user of users.filter((one) => isDue(one) && !isReported(one))) {
      const own = accountsOf(user).filter(({ isDisguised }) => !isDisguised);
      // A name that a hand gave stays until their next delivery.
      const username = own[0]?.unknown.has('username') ? own[0].username : user.username;
      if (own.length > 0 || !accountsOf(user).some(({ active }) => active))
        expect([user, own]).toMatchObject([user, [{ active: true, username }]]);
    }
    for (const row of system.rows().filter(({ person, active }) => person && active)) {
      const isFound = findings.some(({ accountId }) => accountId === row.id);
      const isLeftToAPerson = row.isMeddled && (isFound || recordsOf(row).some(isReported));
      expect([row, recordsOf(row).some(isDue) || isLeftToAPerson]).toEqual([row, true]);
    }
    for (const finding of findings.filter((one) => !needsAPerson(one))) {
      const row = system.withId(finding.accountId);
      const mayBeOrphan =
        !row?.person || row.isDisguised || (row.isMeddled && row.unknown.has('id'));
      expect([finding, finding.kind, mayBeOrphan]).toEqual([finding, 'orphan', true]);
    }
  }

  try {
    for (const steps of scenes) {
      // Now and then it stays with the same person, even one who has been deleted.
      const { pick } = steps[0];
      const present = users.filter(({ state }) => state !== 'deleted');
      if (pick % 7 > 1) subject = present[Math.floor(pick / 7) % present.length];
      if (!subject && !steps.some(({ verb }) => verb === 'hire'))
        await take({ ...steps[0], verb: 'hire' });
      for (const one of steps) await take(one);
      if (steps.length > 1) trouble.lag = 0;
    }
    await checkEnd();
  } catch (cause) {
    tellAccounts();
    throw new Error(`It went wrong at the end of this story:\n${story.join('\n')}`, { cause });
  } finally {
    clock.release();
    await crm.stop();
  }
}

it(
  "changes no account for the wrong person, leaves no leaver's open under done, and reports what it cannot mend",
  async () => {
    const scenes = fc.noBias(fc.array(scene, { minLength: 40, maxLength: 40 }));
    const setting = fc.record({
      deletes: fc.boolean(),
      leaverLimit: fc.constantFrom('3/1h', '100/1h'),
    });
    await fc.assert(fc.asyncProperty(scenes, fc.noBias(setting), play), {
      seed: SEED,
      numRuns: RUNS,
      endOnFailure: true,
    });
  },
  RUNS * 60_000,
);
