import fc from 'fast-check';
import { startReceiver } from '../../support/receiver.js';

interface Entry {
  username?: string;
  name: string | null;
  employeeNo?: string;
  mobile?: string;
  /** They were active when someone new took their username. */
  displaced?: boolean;
  disabled: boolean;
  deleted: boolean;
  time: number;
  /** When it was last told to lose access, and the username before its last rename. */
  revoked?: number;
  former?: string;
  /** When it was last given its username, and when a create was last merged into it. */
  named?: number;
  merged?: number;
}

function isSomeoneNew(sent: any, holder: Entry) {
  const [name, mobile, number] = ['name', 'mobile', 'employeeNo'].map((field) =>
    sent[field] && holder[field] ? (sent[field] === holder[field] ? 'same' : 'other') : 'unknown',
  );
  if (name === 'same' && mobile === 'same') return false;
  if (number === 'other' || (name === 'other' && mobile === 'other')) return true;
  return number !== 'same' && holder.disabled && (name === 'other' || mobile === 'other');
}

/** The rules for users, as plainly as they can be put. */
class Model {
  readonly entries = new Map<string, Entry>();

  /** How many creates were about someone other than the username's holder, by how that one stood. */
  newcomers = { active: 0, disabled: 0 };

  /** Returns the reply's code. `newId` is the id that the receiver gave. */
  apply(verb: string, sent: any, time: number, newId?: string) {
    const namesakes = [...this.entries].filter(
      ([, entry]) => sent.username && entry.username === sent.username,
    );
    const holder = namesakes.find(([, entry]) => !entry.deleted)?.[0];
    const leaver = this.entries.get(holder!);
    if (verb === 'CREATE' && leaver && isSomeoneNew(sent, leaver)) {
      const isLate = time < Math.max(leaver.named ?? 0, leaver.revoked ?? 0);
      if (isLate || this.precedesLoss(sent.username, time)) return '400';
      this.entries.set(holder!, {
        ...leaver,
        username: `${leaver.username}#${holder}`,
        former: leaver.username,
        disabled: true,
        displaced: !leaver.disabled,
      });
      this.newcomers[leaver.disabled ? 'disabled' : 'active'] += 1;
      return this.apply(verb, sent, time, newId);
    }
    const id = verb === 'CREATE' ? (holder ?? newId) : sent.id;
    const entry: Entry = this.entries.get(id) ?? {
      name: null,
      disabled: false,
      deleted: false,
      time,
    };
    // An id that was only disabled has an entry, but no username and no record.
    const known = entry.username ? entry : undefined;

    const heldSince = (verb === 'CREATE' ? entry.named : entry.merged) ?? 0;
    if (!entry.deleted && (verb === 'DELETE' || sent.disabled) && time < heldSince) return '400';
    if (verb === 'DELETE') {
      if (!entry.deleted)
        this.entries.set(id, { ...entry, deleted: true, time: Math.max(time, entry.time) });
      return '200';
    }
    if (verb === 'CREATE' && !sent.username) return '400';
    if (entry.deleted || (!known && !sent.username && !sent.disabled)) return '404';
    const newest = Math.max(time, entry.time);
    const revoked = sent.disabled ? Math.max(time, entry.revoked ?? 0) : entry.revoked;
    const isLate = known && time < known.time - 2000;
    const isTaken = holder && holder !== id;
    const latest = (before: number | undefined, applies: unknown) =>
      applies ? Math.max(time, before ?? 0) : before;
    const isMerge = known && verb === 'CREATE';
    const merged = latest(entry.merged, isMerge);
    if (sent.disabled && (isLate || isTaken || !(known || sent.username))) {
      const named = latest(entry.named, isMerge);
      this.entries.set(id, {
        ...entry,
        disabled: true,
        displaced: false,
        time: newest,
        revoked,
        named,
        merged,
      });
      return isTaken && !isLate ? '400' : '200';
    }
    const undoes = known
      ? known.disabled && sent.disabled === false && time < known.revoked!
      : !(sent.disabled && verb === 'UPDATE') && this.precedesLoss(sent.username, time, entry);
    if (isTaken || isLate || undoes) return '400';
    const username = sent.username || entry.username;
    this.entries.set(id, {
      username,
      former: username === entry.username ? entry.former : entry.username,
      name: sent.name || entry.name,
      employeeNo: sent.employeeNo ?? entry.employeeNo,
      mobile: sent.mobile ?? entry.mobile,
      disabled: sent.disabled ?? (entry.disabled && !(entry.displaced && sent.username)),
      displaced: entry.displaced && sent.disabled === undefined && !sent.username,
      deleted: false,
      time: newest,
      revoked,
      named: latest(entry.named, isMerge || username !== entry.username),
      merged,
    });
    return '200';
  }

  private precedesLoss(username: string, time: number, own?: Entry) {
    return [...this.entries.values()].some(
      (other) =>
        (other === own || [other.username, other.former].includes(username)) &&
        (other.deleted ? time < other.time : other.disabled && time < other.revoked!),
    );
  }
}

const step = fc.record({
  verb: fc.constantFrom('CREATE', 'CREATE', 'UPDATE', 'UPDATE', 'DELETE'),
  target: fc.nat(5),
  username: fc.constantFrom('a', 'b', 'c', undefined),
  name: fc.constantFrom('X', 'Y', '', null, undefined),
  mobile: fc.constantFrom('13800000001', '13800000002', undefined),
  employeeNo: fc.constantFrom('1', '2', undefined),
  disabled: fc.constantFrom(true, true, false, undefined, undefined),
  halfSeconds: fc.nat(12),
});

const SKEWS = [-120_000, 120_000];

it.each(SKEWS)('agrees with a simple model, from a clock that is %d ms off', async (skew) => {
  // During a hold, a create may get a deleted user's id, of which the model knows nothing.
  const receiver = await startReceiver({ timestampTolerance: 0, leaverLimit: 'off' });
  let run = 0;
  const newcomers = { active: 0, disabled: 0 };
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 25 }), async (steps) => {
      const prefix = `run${(run += 1)}-`;
      const [model, start] = [new Model(), Date.now() + skew];
      for (const { verb, target, username, halfSeconds, ...fields } of steps) {
        const id = [...model.entries.keys()][target] ?? `${prefix}${target}`;
        const sent = { ...fields, id, username: username && prefix + username };
        const timestamp = start + halfSeconds * 500;
        const reply = await receiver.send(`${verb}_USER`, sent, { timestamp });
        expect(reply.code).toBe(model.apply(verb, sent, timestamp, reply.id));
      }
      for (const kind in newcomers) newcomers[kind] += model.newcomers[kind];
      const stored = (await receiver.list(`/users?q=${prefix}`)).map(
        ({ id, username, name, disabled }) => [id, username, name, disabled],
      );
      const live = [...model.entries].filter(([, { deleted, username }]) => !deleted && username);
      expect(stored.sort()).toEqual(
        live.map(([id, { username, name, disabled }]) => [id, username, name, disabled]).sort(),
      );
    }),
    // Shrinking would outlast the test's timeout, and hide what failed.
    { seed: 20261220, numRuns: 70, endOnFailure: true },
  );
  expect(Math.min(newcomers.active, newcomers.disabled)).toBeGreaterThanOrEqual(5);
});

it('gives no two people one id, among namesakes and with deletes that are lost', async () => {
  const { accept, list } = await startReceiver();
  const turn = fc.record({
    username: fc.constantFrom('a', 'b', 'c', 'd'),
    name: fc.constantFrom('王伟', '李娜'),
    fate: fc.constantFrom('deleted', 'disabled', 'lost delete', 'synced'),
  });
  const [holders, ids] = [new Map<string, any>(), new Set<string>()];
  for (const { username, name, fate } of fc.sample(turn, { seed: 20261231, numRuns: 120 })) {
    const holder = holders.get(username);
    if (holder && fate === 'synced') {
      expect(await accept('CREATE_USER', holder)).toBe(holder.id);
      continue;
    }
    if (holder && fate === 'deleted') await accept('DELETE_USER', { id: holder.id });
    if (holder && fate === 'disabled')
      await accept('UPDATE_USER', { id: holder.id, disabled: true });
    const employeeNo = ids.size + 1;
    const user = { username, name, employeeNo, mobile: String(13_800_000_000 + employeeNo) };
    const id = await accept('CREATE_USER', user);
    expect(ids).not.toContain(id);
    ids.add(id);
    holders.set(username, { ...user, id });
  }
  const active = (await list('/users?disabled=false')).map(({ id }) => id);
  expect(active.sort()).toEqual([...holders.values()].map(({ id }) => id).sort());
});

it('leaves nobody active whose newest event took access, in any order of arrival', async () => {
  const receiver = await startReceiver();
  const history = fc.tuple(
    fc.constantFrom(...SKEWS, 0),
    fc.constantFrom(1, 700, 20_000),
    fc.constantFrom('disable', 'delete'),
    fc.array(fc.constantFrom('create', 'enable', 'disable'), { minLength: 3, maxLength: 5 }),
    fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { minLength: 6 }),
  );
  let run = 0;
  await fc.assert(
    fc.asyncProperty(history, async ([skew, gap, last, earlier, arrival]) => {
      const [username, now] = [`u${(run += 1)}`, Date.now() + skew];
      const id = await receiver.accept('CREATE_USER', { username }, { timestamp: now - 150_000 });
      const newestFirst = [last, ...earlier];
      for (const age of arrival.filter((index) => index < newestFirst.length)) {
        const verb = newestFirst[age]!;
        const type = { create: 'CREATE_USER', delete: 'DELETE_USER' }[verb] ?? 'UPDATE_USER';
        const message = { id, username, disabled: verb === 'disable' };
        await receiver.send(type, message, { timestamp: now - age * gap });
      }
      expect(await receiver.list(`/users?username=${username}&disabled=false`)).toEqual([]);
    }),
    { seed: 20261220, numRuns: 60 },
  );
});

it('ends in the state that its journal tells, when conflicting events share commits', async () => {
  const receiver = await startReceiver();
  const steps = fc.sample(step, { seed: 20261220, numRuns: 300 });
  const replies = await Promise.all(
    steps.map(({ verb, target, username, name }, index) =>
      receiver.send(`${verb}_USER`, {
        id: `${index >> 5}-${target}`,
        username: username && username + (index >> 6),
        name,
      }),
    ),
  );
  expect(replies.map(({ code }) => code)).not.toContain('500');
  const state = new Map();
  for (const { subjectId, previous, record } of await receiver.list('/events')) {
    expect(previous).toEqual(state.get(subjectId) ?? null);
    state.set(subjectId, record);
  }
  const live = [...state.keys()]
    .sort()
    .map((id) => state.get(id))
    .filter(Boolean);
  expect(live.length).toBeGreaterThan(5);
  expect(await receiver.list('/users')).toEqual(live);
});
