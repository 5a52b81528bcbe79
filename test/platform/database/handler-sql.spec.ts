import fc from 'fast-check';
import { onSqlite } from '../../support/database.js';
import { startReceiver } from '../../support/receiver.js';

/** Runs the test as a before-commit handler, whose event must then get code 200. */
async function inHandler(
  test: (query: (sql: string, values?: unknown[]) => Promise<any>) => Promise<unknown>,
) {
  let outcome: Promise<unknown> | undefined;
  const handle = (_, { manager }) => (outcome = test((sql, values) => manager.query(sql, values)));
  const { send } = await startReceiver({
    handlers: [{ name: 'a', on: '*', phase: 'before-commit', timeout: 10_000, handle }],
  });
  const { code } = await send('DELETE_USER', { id: 'a' });
  await outcome;
  expect(code).toBe('200');
}

it('binds $n by its number, whatever strings, comments and quoted names hold', () =>
  inHandler(async (query) => {
    expect(await query('SELECT $2 AS two, $1 AS one', ['a', 'b'])).toEqual([
      { one: 'a', two: 'b' },
    ]);
    expect(await query("SELECT $1 AS v -- don't mail ops@example.com", ['a'])).toEqual([
      { v: 'a' },
    ]);

    const decoy = fc
      .array(
        fc.constantFrom(
          '$1',
          '$9',
          '?',
          '?2',
          ':x',
          '@x',
          "'",
          '"',
          '`',
          '[',
          ';',
          '--',
          '\\',
          '名',
        ),
      )
      .map((parts) => parts.join(' '));
    const numbers = fc.shuffledSubarray([1, 2, 3, 1, 3], { minLength: 5 });
    const values = ['one', 'two', 'three'];
    const property = fc.asyncProperty(numbers, decoy, async (order, text) => {
      const name = `n${text}`;
      const sql = `/* ${text} */ SELECT '${text.replaceAll("'", "''")}' AS "${name.replaceAll('"', '""')}", 0 AS a$1, -- ${text}
        ${order.map((number, place) => `$${number} AS c${place}`).join(', ')}; -- ${text}`;
      const columns = order.map((number, place) => [`c${place}`, values[number - 1]]);
      expect(await query(sql, values)).toEqual([
        { [name]: text, a$1: 0, ...Object.fromEntries(columns) },
      ]);
    });
    await fc.assert(property, { seed: 23, numRuns: 100 });
  }));

it('gives no rows for SQL without a statement', () =>
  inHandler(async (query) => {
    for (const sql of ['', '\n', ';', '-- nothing', '/* nothing */ ; ;'])
      expect(await query(sql)).toEqual([]);
  }));

it('runs each of several statements', () =>
  inHandler(async (query) => {
    await query(`; CREATE TABLE own (a TEXT, b TEXT); INSERT INTO own VALUES ('x;', 'y');`);
    await query('UPDATE own SET b = $2 WHERE a = $1', ['x;', 'z']);
    expect(await query('SELECT * FROM own')).toEqual([{ a: 'x;', b: 'z' }]);
  }));

it.each([
  ['a value is missing', 'SELECT $1 AS a, $2 AS b'],
  ['several statements share values', 'SELECT $1 AS a; SELECT 1'],
])('refuses the event when %s', async (_, sql) => {
  const handle = (_, { manager }) => manager.query(sql, ['a']);
  const { send } = await startReceiver({
    handlers: [{ name: 'a', on: '*', phase: 'before-commit', handle }],
  });
  expect((await send('DELETE_USER', { id: 'a' })).code).toBe('500');
});

onSqlite('on SQLite', () => {
  it('fills its own kinds of parameter in their order', () =>
    inHandler(async (query) => {
      for (const sql of [
        'SELECT ? AS [a], ? AS `b` /* $1 */',
        'SELECT ?2 AS b, ?1 AS a',
        'SELECT :x AS a, @名 AS b WHERE :x = :x',
        'SELECT $x AS a, ? AS b',
        'SELECT $2::text AS b, $1 AS a',
      ]) {
        expect([sql, await query(sql, ['a', 'b'])]).toEqual([sql, [{ a: 'a', b: 'b' }]]);
      }
    }));

  it('survives a file with nothing but a byte-order mark, and a NUL', () =>
    inHandler(async (query) => {
      expect(await query('\uFEFF-- nothing')).toEqual([]);
      await expect(query('\0')).rejects.toThrow('NUL');
    }));

  it('keeps a trigger whole', () =>
    inHandler(async (query) => {
      await query(`CREATE TABLE own (a); CREATE TABLE copy (a);
        create trigger twice AFTER INSERT ON own BEGIN
          INSERT INTO copy SELECT CASE WHEN NEW.a THEN 1 END; INSERT INTO copy VALUES (2);
        END; INSERT INTO own VALUES (1)`);
      expect(await query('SELECT a FROM copy')).toEqual([{ a: 1 }, { a: 2 }]);
    }));
});
