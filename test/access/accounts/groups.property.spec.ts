// People and departments change, an administrator meddles with groups, and calls fail. The receiver
// says only when a delivery has ended. What it may do, and must have done by then, is the model's to say.
import fc from 'fast-check';
import { post } from '../leavers/support.js';
import { connect } from '../../support/database.js';
import { eventually, range } from '../../support/wait.js';
import { type Cause, Company, type Fields, isActive, type User } from './groups-model.js';
import { keeping, reviewed } from './support.js';

const RUNS = Number(process.env.RUNS ?? 2);
/** Its stories fail if any one of the rules on what a delivery gives or takes is taken out. */
const SEED = Number(process.env.SEED ?? 1);

/** Each may lie beneath an earlier one. The first and the last arrive late. */
const DEPARTMENTS = range(7).map((index) => `d${index}`);
/** A department's code starts with one of these. The first two give accounts. */
const TRADES = ['RD', 'OPS', 'FIN', 'HR', 'LAW'];
const TITLES = ['Engineer', 'Lead', 'Clerk'];

/** How often each scene comes. Its steps are all about one person, and mostly about their department. */
const SCENES = {
  hire: 4,
  move: 6,
  moveOut: 3,
  title: 4,
  phone: 3,
  sync: 2,
  disable: 2,
  enable: 2,
  remove: 1,
  recreate: 2,
  rename: 4,
  reparent: 3,
  arrive: 3,
  give: 5,
  take: 2,
  lock: 1,
  fail: 3,
  retry: 4,
  pause: 2,
  resume: 5,
  push: 2,
  backfill: 1,
  review: 2,
  wait: 3,
  'rename phone': 3,
  'give move': 3,
  'give disable enable': 2,
  'give remove recreate': 1,
  'lock title': 2,
  'fail moveOut move retry': 1,
  'dissolve moveOut': 2,
  'fail move move retry': 3,
  'fail title rename retry': 2,
  'promote failLeave disable enable': 3,
  'promote failLeave remove recreate retry': 1,
  'pause move move title resume': 2,
  'pause move rename resume': 2,
  'pause give disable enable resume': 1,
  'pause remove recreate resume': 1,
};

const scene = fc
  .oneof(
    ...Object.entries(SCENES).map(([one, weight]) => ({ arbitrary: fc.constant(one), weight })),
  )
  .chain((verbs) =>
    fc.record({
      who: fc.nat(999),
      steps: fc.tuple(...verbs.split(' ').map((verb) => fc.tuple(fc.constant(verb), fc.nat(9999)))),
    }),
  );

const oneOf = <T>(choices: T[], pick: number) => choices[pick % choices.length];
const fieldsOf = ({ state, department, title, mobile }: Fields) => ({
  state,
  department,
  title,
  mobile,
});

async function play(scenes, { concurrency, limit }) {
  const company = new Company(limit);
  const { users, departments, deletedDepartments, story, faults } = company;
  // A delivery that fails twice stays so until it is overtaken or retried.
  const options = { leaverLimit: `${limit}/1h`, retrySchedule: ['1ms'], reviewEvery: 'off' };
  const crm = await keeping(company as any, options, { concurrency });
  const database = await connect(crm.databaseUrl);
  /** Who is owed a delivery by a department or a backfill is known only when the handler runs. */
  let refreshes: ((user: User) => boolean)[] = [];
  let isPaused = false;
  let subject: User;

  /** Waits until whatever is open has failed, or waits for what has. Returns that. */
  const atRest = () =>
    eventually(async () => {
      const runs = await database.query('SELECT 1 FROM oneaccess_runs WHERE position IS NOT NULL');
      const open = await database.query('SELECT * FROM oneaccess_deliveries');
      const isBusy = open.some(({ status, waits_for }) => status !== 'failed' && !waits_for);
      if (runs.length > 0 || isBusy) throw new Error(`Still busy: ${JSON.stringify(open)}`);
      return open;
    });

  async function judgeEnded() {
    const open = await atRest();
    for (const user of users) {
      if (isActive(user) && refreshes.some((reaches) => reaches(user)))
        user.causes.push({ kind: 'refresh' });
      const own = open.filter(({ lane }) => lane === `user:${user.id}`);
      if (own.length > 0 && !company.troubled.has(user.username))
        faults.push(`${user.username} is stuck, though no call failed: ${own[0].last_error}`);
      const isOpen = ({ kind, sequence }: Cause) =>
        own.some((one) =>
          kind === 'event'
            ? Number(one.sequence) === sequence
            : [one.kind, 'refresh'].includes(kind),
        );
      for (const cause of user.causes)
        if (!isOpen(cause) && !cause.isUncertain) company.judgeEnd(user, cause);
      user.causes = user.causes.filter(isOpen);
    }
    refreshes = [];
    // Or the receiver would take a lock by hand for a read that lags, and wait.
    await database.query('UPDATE oneaccess_links SET put_at = 0');
  }

  /** The model changes first, since the delivery may start before the reply is here. */
  async function send(changes: Partial<Fields>, type: string, payload: object) {
    const before = fieldsOf(subject);
    const after = fieldsOf(Object.assign(subject, changes));
    const isChange = Object.keys(before).some((name) => before[name] !== after[name]);
    const cause: Cause = { kind: 'event', isAboutLeaver: !isActive(after) };
    if (isChange && isActive(before)) cause.change = { before, after };
    subject.causes.push(cause);
    const id = await crm.accept(type, payload);
    subject.id ??= id;
    const [last] = await database.query('SELECT MAX(sequence) AS sequence FROM oneaccess_events');
    cause.sequence = Number(last.sequence);
    if (!isActive(after)) await releaseLeaver();
  }

  /** The limit is the brake's too, which is not the subject here. */
  async function releaseLeaver() {
    const held = await database.query("SELECT 1 FROM oneaccess_leavers WHERE brake = 'held'");
    if (held.length === 0) return;
    // A release may end the leaver's delivery of someone who is back, without an attempt.
    for (const cause of users.filter(isActive).flatMap(({ causes }) => causes))
      cause.isUncertain ||= cause.kind === 'event' && cause.isAboutLeaver;
    expect((await post(crm, '/mass-removal/release')).status).toBe(200);
  }

  const update = (changes: Partial<Fields>, payload: object = changes) =>
    subject.state === 'deleted' || send(changes, 'UPDATE_USER', { id: subject.id, ...payload });

  /** As a full sync sends it. */
  function create(changes: Partial<Fields> = {}) {
    const { username, department, title, mobile } = { ...subject, ...changes };
    const person = { username, employeeNo: username, email: `${username}@example.com` };
    return send(changes, 'CREATE_USER', { ...person, organizationId: department, title, mobile });
  }

  function hire(pick: number, username = `p${users.length + 1}`) {
    const [department, title] = [oneOf(DEPARTMENTS, pick), oneOf(TITLES, pick)];
    subject = { username, state: 'active', department, title, mobile: '1', causes: [] };
    users.push(subject);
    return create();
  }

  async function saveDepartment(id: string, changes: object) {
    const before = departments.get(id);
    const department = { ...before!, ...changes };
    departments.set(id, department);
    story.push(`  ${id} is ${department.code} beneath ${department.parentId ?? 'nothing'}`);
    if (JSON.stringify(before) !== JSON.stringify(department))
      refreshes.push((user) => company.pathOf(user.department).includes(id));
    await crm.accept('UPDATE_ORGANIZATION', { id, name: id, ...department });
  }

  const codeFor = (id: string, pick: number) => `${oneOf(TRADES, pick >> 3)}-${id}`;
  const parentFor = (id: string, pick: number) =>
    oneOf(DEPARTMENTS.slice(0, DEPARTMENTS.indexOf(id)), pick >> 6);
  const found = (id: string, pick: number) =>
    saveDepartment(id, { code: codeFor(id, pick), parentId: parentFor(id, pick) });
  const nearby = (pick: number) =>
    oneOf(company.pathOf(subject.department), pick) ?? oneOf([...departments.keys()], pick);

  /** Of those who have no delivery open, it must find what the model does. */
  async function review(body = {}) {
    const settled = users.filter(({ causes }) => causes.length === 0);
    const expected = settled.flatMap((user) =>
      company.findingsOn(user).map((finding) => `${user.id} ${finding}`),
    );
    for (const user of 'apply' in body ? users : []) {
      const isUncertain = !settled.includes(user);
      if (company.findingsOn(user).some((finding) => finding !== 'locked'))
        user.causes.push({ kind: 'review', isUncertain, isAboutLeaver: !isActive(user) });
    }
    const { findings } = await reviewed(crm, body);
    const lines = findings
      .filter(({ userId }) => !userId || settled.some(({ id }) => id === userId))
      .map(({ userId, kind, group = '' }) => `${userId} ${kind} ${group.toLowerCase()}`.trim());
    expect(lines.sort()).toEqual(expected.sort());
    return findings;
  }

  const verbs = {
    hire,
    move(pick) {
      const department = oneOf(DEPARTMENTS, pick);
      return update({ department }, { organizationId: department });
    },
    moveOut(pick) {
      const outside = DEPARTMENTS.filter(
        (department) => !company.isDue({ ...subject, department }),
      );
      const department = oneOf(outside, pick);
      return department && update({ department }, { organizationId: department });
    },
    title: (pick) => update({ title: oneOf(TITLES, pick) }),
    phone: (pick) => update({ mobile: String(pick) }),
    sync: (pick) =>
      isActive(subject) && create(pick % 2 ? { department: oneOf(DEPARTMENTS, pick) } : {}),
    disable: () => update({ state: 'disabled' }, { disabled: true }),
    enable: () => update({ state: 'active' }, { disabled: false }),
    remove: () =>
      subject.state === 'deleted' || send({ state: 'deleted' }, 'DELETE_USER', { id: subject.id }),
    recreate(pick) {
      const isGone = ({ username }: User) =>
        users.every((one) => one.username !== username || one.state === 'deleted') &&
        !company.rows.some((row) => row.username === username && row.isLocked);
      const leaver = [subject, ...users].find(isGone);
      return leaver && hire(pick, leaver.username);
    },

    rename: (pick) => saveDepartment(nearby(pick), { code: codeFor(nearby(pick), pick) }),
    reparent: (pick) => saveDepartment(nearby(pick), { parentId: parentFor(nearby(pick), pick) }),
    arrive(pick) {
      const late = DEPARTMENTS.filter((id) => !departments.has(id) && !deletedDepartments.has(id));
      return late.length > 0 && found(oneOf(late, pick), pick);
    },
    async dissolve(pick) {
      if (deletedDepartments.size >= 2) return;
      const id = nearby(pick % 3 ? 0 : pick);
      departments.delete(id);
      deletedDepartments.add(id);
      story.push(`  ${id} is deleted`);
      await crm.accept('DELETE_ORGANIZATION', { id });
    },

    give(pick) {
      const codes = [...departments.values()].map(({ code }) => code);
      const group = oneOf(pick % 2 ? ['Admins', 'Leads'] : codes, pick >> 1);
      company.rowOf(subject)?.groups.add(group.toLowerCase());
    },
    promote: () => company.rowOf(subject)?.groups.add('admins'),
    take(pick) {
      const groups = company.rowOf(subject)?.groups;
      groups?.delete(oneOf([...groups].sort(), pick));
    },
    lock() {
      const row = company.rowOf(subject);
      if (row?.active && isActive(subject) && !row.hasFailedToClose)
        Object.assign(row, { active: false, isLocked: true });
    },
    fail(pick) {
      const verb = oneOf(['join', 'leave', 'leave', 'put', 'close'], pick);
      company.trouble.set(`${verb} ${subject.username}`, 1 + (pick % 4));
    },
    failLeave: (pick) => company.trouble.set(`leave ${subject.username}`, 6 + (pick % 12)),
    /** Past the seconds in which the receiver trusts its own note of the groups as much as the system. */
    wait: () => database.query(`UPDATE oneaccess_links SET saved_at = '${new Date(0).toJSON()}'`),

    pause: () => ((isPaused = true), crm.ask('pause')),
    resume: () => ((isPaused = false), crm.ask('resume')),
    retry: () => (company.troubled.clear(), post(crm, '/deliveries/retry')),
    async push() {
      subject.causes.push({ kind: 'push', isAboutLeaver: !isActive(subject) });
      expect((await crm.ask('push', { users: [subject.id] })).status).toBe(200);
    },
    backfill: () => (refreshes.push(() => true), crm.ask('backfill')),
    review: (pick) => isPaused || review(pick % 3 ? { apply: true, force: true } : {}),
  };

  async function take(verb: string, pick = 0) {
    const line = story.push(verb) - 1;
    await verbs[verb](pick);
    if (!isPaused) await judgeEnded();
    const { username, state, department, title } = subject;
    const { active, groups = [] } = company.rowOf(subject) ?? {};
    story[line] += ` (${username} ${state} ${department} ${title})`;
    story.push(`  = ${active ? 'open' : 'not open'}, in ${[...groups].join(' ') || 'nothing'}`);
    expect(faults).toEqual([]);
  }

  async function checkEnd() {
    company.trouble.clear();
    for (const verb of ['resume', 'retry']) await take(verb);
    expect(await atRest()).toEqual([]);
    await take('review', 1);
    for (subject of users) if (company.findingsOn(subject).join() === 'locked') await take('push');
    expect(users.flatMap((user) => company.findingsOn(user))).toEqual([]);
    expect(await review()).toEqual([]);
  }

  async function checkTrail() {
    const told = (await crm.list('/trail'))
      .filter(({ action }) => /^(account|group)\./.test(action))
      .map(({ userId, action, details, outcome }) =>
        [userId, action, details.group?.toLowerCase(), outcome].filter(Boolean).join(' '),
      );
    const untold = company.deeds.map(({ user, deed }) => `${user.id} ${deed}`);
    for (const line of told) {
      expect(untold).toContain(line);
      untold.splice(untold.indexOf(line), 1);
    }
    // A retry that is made early and fails again adds no entry.
    const callOf = (line: string) => line.split(' ', 2).join(' ');
    const failed = told.filter((line) => line.endsWith('failed')).map(callOf);
    const isRepeat = (line: string) => line.endsWith('failed') && failed.includes(callOf(line));
    expect(untold.filter((line) => !isRepeat(line))).toEqual([]);
  }

  try {
    const picks = scenes.map(({ steps }) => steps[0][1]);
    for (const [index, id] of DEPARTMENTS.slice(1, -1).entries()) await found(id, picks[index]);
    await judgeEnded();
    for (const pick of picks.slice(-5)) await take('hire', pick);
    for (const { who, steps } of scenes) {
      // Mostly someone who has an open account, since they have something to lose.
      const present = users.filter(({ state }) => state !== 'deleted');
      const holders = present.filter((user) => company.rowOf(user)?.active);
      subject = oneOf(who % 3 ? holders : [], who >> 2) ?? oneOf(present, who >> 2) ?? users[0];
      for (const [verb, pick] of steps) await take(verb, pick);
    }
    await checkEnd();
    await checkTrail();
  } catch (cause) {
    throw new Error(`It went wrong at the end of this story:\n${story.join('\n')}`, { cause });
  } finally {
    await database.destroy();
    await crm.stop();
  }
}

it.each([
  { concurrency: 1, limit: 100 },
  { concurrency: 4, limit: 1 },
])(
  'gives what is due, and takes only what an own event or a person took: %j',
  async (setting) => {
    const scenes = fc.noBias(fc.array(scene, { minLength: 50, maxLength: 50 }));
    await fc.assert(
      fc.asyncProperty(scenes, (story) => play(story, setting)),
      { seed: SEED + setting.concurrency, numRuns: RUNS, endOnFailure: true },
    );
  },
  RUNS * 60_000,
);
