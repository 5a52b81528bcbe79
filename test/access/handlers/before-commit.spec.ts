import { EntitySchema } from 'typeorm';
import { OneAccessError } from '../../../src/index.js';
import {
  countRows,
  dump,
  poisonJournal,
  POSTGRES_URL,
  sql,
  SQLITE_DRIVER,
} from '../../support/database.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, gate, range } from '../../support/wait.js';

const Note = new EntitySchema<any>({
  name: 'notes',
  columns: { id: { type: 'text', primary: true } },
});
const FAILED = { code: '500', message: 'A handler failed' };

async function withHandler(
  handle: (event: any, context: any) => unknown,
  options = {},
  others: any[] = [],
) {
  const handler = { name: 'own', on: '*', phase: 'before-commit', handle, ...options } as const;
  const receiver = await startReceiver({ entities: [Note], handlers: [handler, ...others] });
  await sql(receiver.databaseUrl, 'CREATE TABLE notes (id TEXT PRIMARY KEY)');
  return { ...receiver, notes: () => countRows(receiver.databaseUrl, 'notes') };
}

it('sees the secret fields and the record to be, and no sequence', async () => {
  const events: any[] = [];
  const receiver = await withHandler((event) => void events.push(event));
  const envelope = receiver.sender.envelope('CREATE_USER', { username: 'a', password: 'hush' });
  await Promise.all(range(5).map(() => receiver.sender.post(envelope)));
  const [{ sequence, ...stored }] = await receiver.list('/events');
  expect(events).toEqual([{ ...stored, payload: { username: 'a', password: 'hush' } }]);
});

it.each<[string, (context: any) => unknown, object]>([
  [
    'context.reject',
    ({ reject }) => reject('404', 'Not here'),
    { code: '404', message: 'Not here' },
  ],
  ['a numeric code', ({ reject }) => reject(400, 'No'), { code: '400', message: 'No' }],
  [
    'a swallowed rejection',
    ({ reject }) =>
      Promise.resolve()
        .then(() => reject('400', 'No'))
        .catch(() => 0),
    { code: '400', message: 'No' },
  ],
  [
    'OneAccessError',
    () => Promise.reject(new OneAccessError('400', 'No')),
    { code: '400', message: 'No' },
  ],
  ['a rejection with code 200', ({ reject }) => reject('200', 'Fine'), FAILED],
  ['any other error', () => Promise.reject(new Error('internal detail')), FAILED],
  ['a failed query', ({ manager }) => manager.query('SELECT * FROM missing'), FAILED],
  ['ending the transaction', ({ manager }) => manager.query('ROLLBACK'), FAILED],
  ['the journal refusing it', () => undefined, { code: '500', message: 'Internal error' }],
])(
  'leaves no trace of an event refused by %s, and runs once for each of the 49 beside it',
  async (_, refuse, reply) => {
    const calls: string[] = [];
    const receiver = await withHandler(async ({ record }, context) => {
      calls.push(record.username);
      await context.manager.save(Note, { id: record.username });
      if (record.username === 'poison') await refuse(context);
    });
    await poisonJournal(receiver.databaseUrl);
    const replies = await Promise.all(
      range(50).map((n) =>
        receiver.send('CREATE_USER', { username: n === 25 ? 'poison' : `u${n}` }),
      ),
    );
    expect(replies.filter(({ code }) => code !== '200')).toEqual([reply]);
    expect([calls.length, new Set(calls).size, await receiver.notes()]).toEqual([50, 50, 49]);
    const { users, events, receipts } = await dump(receiver.databaseUrl);
    expect([users, events, receipts].map((rows) => rows!.length)).toEqual([49, 49, 49]);
  },
);

it("nests a handler's own transaction inside the event's", async () => {
  const receiver = await withHandler(async ({ record }, { manager, reject }) => {
    await manager.transaction((inner: any) => inner.insert(Note, { id: record.username }));
    await manager
      .transaction((inner: any) => inner.insert(Note, { id: record.username }))
      .catch(() => undefined);
    if (record.username === 'b') reject('400', 'No');
  });
  await receiver.accept('CREATE_USER', { username: 'a' });
  await receiver.send('CREATE_USER', { username: 'b' });
  expect(await sql(receiver.databaseUrl, 'SELECT * FROM notes')).toEqual([{ id: 'a' }]);
});

it('shows no reader an event before its commit', async () => {
  const [entered, held] = [gate(), gate()];
  const receiver = await withHandler(
    async (_, { manager }) => {
      await manager.query(`UPDATE oneaccess_state SET pruned_through = 99`);
      entered.open();
      await held.opened;
    },
    { timeout: 10_000 },
  );
  const reply = receiver.send('CREATE_USER', { username: 'a' });
  await entered.opened;
  expect((await receiver.api('/events/position')).body).toEqual({ sequence: 0 });
  held.open();
  expect((await reply).code).toBe('200');
});

it('lets a timed-out handler write nothing, even during a later transaction', async () => {
  const later = gate();
  let lateWrites!: Promise<PromiseSettledResult<unknown>[]>;
  const receiver = await withHandler(
    async ({ record }, { manager }) => {
      if (record.username === 'next') return (later.open(), void (await lateWrites));
      await manager.insert(Note, { id: 'early' });
      const repository = manager.getRepository(Note);
      lateWrites = later.opened.then(() =>
        Promise.allSettled([
          manager.query(`INSERT INTO notes VALUES ('a')`),
          repository.save({ id: 'b' }),
          manager.createQueryBuilder().insert().into(Note).values({ id: 'c' }).execute(),
        ]),
      );
      await lateWrites;
    },
    { timeout: 500 },
  );
  expect(await receiver.send('CREATE_USER', { username: 'slow' })).toEqual(FAILED);
  expect(receiver.logs.at(-1).hint).toBe('The handler "own" failed: Timed out after 500 ms');
  await receiver.accept('CREATE_USER', { username: 'next' });
  expect((await lateWrites).map(({ status }) => status)).toEqual(Array(3).fill('rejected'));
  expect(await receiver.notes()).toBe(0);
});

// node:sqlite has no way to interrupt a statement.
const canInterrupt = POSTGRES_URL || SQLITE_DRIVER.name === 'sqlite3';

(canInterrupt ? it : it.skip)('ends the query of a handler that timed out in it', async () => {
  const endless = POSTGRES_URL
    ? 'SELECT pg_sleep(600)'
    : 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT MAX(i) FROM n';
  const receiver = await withHandler((_, { manager }) => manager.query(endless), {
    on: 'DELETE_USER',
    timeout: 500,
  });
  expect(await receiver.send('DELETE_USER', { id: 'a' })).toEqual(FAILED);
  await receiver.accept('CREATE_USER', { username: 'a' });
});

describe('choosing an id', () => {
  const choose = ({ payload }: any) => ({ id: payload.staff });

  it('names the record, the event and the reply, and is seen by the next handler', async () => {
    const seen: string[] = [];
    const next = {
      name: 'next',
      on: '*',
      phase: 'before-commit',
      handle: (event: any) => void seen.push(event.record.id),
    };
    const receiver = await withHandler(choose, {}, [next]);
    expect(await receiver.accept('CREATE_USER', { username: 'a', staff: 7 })).toBe('7');
    expect(await receiver.accept('CREATE_USER', { username: 'a', staff: 8 })).toBe('7');
    expect(await receiver.list('/events')).toMatchObject(
      Array(2).fill({ subjectId: '7', record: { id: '7' } }),
    );
    expect(seen).toEqual(['7', '7']);
  });

  it('gets 400 if a live record has it, and starts afresh on a tombstone', async () => {
    const receiver = await withHandler(choose);
    await receiver.accept('CREATE_USER', { username: 'a', staff: 'E1', role: 'admin' });
    expect(await receiver.send('CREATE_USER', { username: 'b', staff: 'E1' })).toEqual({
      code: '400',
      message: 'The id E1 belongs to another user',
    });
    await receiver.accept('DELETE_USER', { id: 'E1' });
    const repeatedDelete = receiver.sender.envelope('DELETE_USER', { id: 'E1' });
    await receiver.sender.post(repeatedDelete);
    await receiver.accept('CREATE_USER', { username: 'a', staff: 'E1' });
    await receiver.sender.post(repeatedDelete);
    expect((await receiver.user('E1')).attributes).toEqual({ staff: 'E1' });
  });

  it('cannot close a cycle, or be an id that OneAccess would not store', async () => {
    const receiver = await withHandler(choose);
    expect(
      (await receiver.send('CREATE_ORGANIZATION', { name: 'n', parentId: 'x', staff: 'x' }))
        .message,
    ).toContain('cycle');
    for (const staff of ['', 'x'.repeat(51), 1.5, []])
      expect(await receiver.send('CREATE_USER', { username: 'a', staff })).toEqual(FAILED);
  });
});

it('takes on a new type, whose reply is its return value, once', async () => {
  const [calls, delivered] = [[] as string[], [] as unknown[]];
  const receiver = await withHandler(
    ({ payload }) => (calls.push(payload.password), payload.answer),
    { on: 'CREATE_GROUP', newType: true },
    [{ name: 'audit', on: '*', handle: (event: unknown) => delivered.push(event) }],
  );
  const envelope = receiver.sender.envelope('CREATE_GROUP', {
    answer: { id: 'g1' },
    password: 'hush',
  });
  const replies = [await receiver.sender.post(envelope), await receiver.sender.post(envelope)];
  expect([replies.map(({ data }) => data), calls]).toEqual([
    ['{"id":"g1"}', '{"id":"g1"}'],
    ['hush'],
  ]);
  expect((await receiver.send('CREATE_GROUP', { answer: 'text' })).data).toBe('text');
  expect(await receiver.send('CREATE_GROUP', {})).toEqual({ code: '200', message: 'success' });
  expect((await receiver.send('DELETE_GROUP', {})).code).toBe('400');
  const events = await receiver.list('/events');
  expect(events[0]).toMatchObject({ type: 'CREATE_GROUP', subjectId: null, record: null });
  expect(events[0].payload).toEqual({ answer: { id: 'g1' } });
  await eventually(() => expect(delivered).toEqual(events));
});
