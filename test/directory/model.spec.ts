import fc from 'fast-check';
import { startReceiver } from '../support/receiver.js';

interface Entry {
  username?: string;
  name: string | null;
  disabled: boolean;
  deleted: boolean;
  time: number;
}

/** The rules for users, as plainly as they can be put. */
class Model {
  readonly entries = new Map<string, Entry>();

  /** Returns the reply's code. `newId` is the id that the receiver gave. */
  apply(verb: string, sent: any, time: number, newId?: string) {
    const namesakes = [...this.entries].filter(
      ([, entry]) => sent.username && entry.username === sent.username,
    );
    const holder = namesakes.find(([, entry]) => !entry.deleted)?.[0];
    const id = verb === 'CREATE' ? (holder ?? newId) : sent.id;
    const known = this.entries.get(id);
    const entry = known ?? { name: null, disabled: false, deleted: false, time };

    if (verb === 'DELETE') {
      if (!entry.deleted)
        this.entries.set(id, { ...entry, deleted: true, time: Math.max(time, entry.time) });
      return '200';
    }
    if (verb === 'CREATE' && !sent.username) return '400';
    if (entry.deleted || (!known && !sent.username)) return '404';
    if (holder && holder !== id) return '400';
    const last = known ? known.time : Math.max(...namesakes.map(([, namesake]) => namesake.time));
    if (time < last - 2000 && !(sent.disabled && (known || verb === 'UPDATE'))) return '400';
    this.entries.set(id, {
      username: sent.username || entry.username,
      name: sent.name || entry.name,
      disabled: sent.disabled ?? entry.disabled,
      deleted: false,
      time: Math.max(time, entry.time),
    });
    return '200';
  }
}

const step = fc.record({
  verb: fc.constantFrom('CREATE', 'UPDATE', 'UPDATE', 'DELETE'),
  target: fc.nat(5),
  username: fc.constantFrom('a', 'b', 'c', undefined),
  name: fc.constantFrom('X', 'Y', '', null, undefined),
  disabled: fc.constantFrom(true, false, undefined, undefined),
  second: fc.nat(6),
});

it('agrees with a simple model on every reply and on the final directory', async () => {
  const receiver = await startReceiver({ timestampTolerance: 0 });
  const start = Date.now() - 60_000;
  let run = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 25 }), async (steps) => {
      const prefix = `run${(run += 1)}-`;
      const model = new Model();
      for (const { verb, target, username, second, ...fields } of steps) {
        const id = [...model.entries.keys()][target] ?? `${prefix}${target}`;
        const sent = { ...fields, id, username: username && prefix + username };
        const timestamp = start + second * 1000;
        const reply = await receiver.send(`${verb}_USER`, sent, { timestamp });
        expect(reply.code).toBe(model.apply(verb, sent, timestamp, reply.id));
      }
      const stored = (await receiver.list(`/users?q=${prefix}`)).map(
        ({ id, username, name, disabled }) => [id, username, name, disabled],
      );
      const live = [...model.entries].filter(([, { deleted }]) => !deleted);
      expect(stored.sort()).toEqual(
        live.map(([id, { username, name, disabled }]) => [id, username, name, disabled]).sort(),
      );
    }),
    { seed: 20261220, numRuns: 40 },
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
