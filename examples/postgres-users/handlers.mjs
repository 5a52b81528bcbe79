// Keeps an application's own `users` table, which schema.sql shows. README.md has the settings.
import pg from 'pg';

const COLUMNS = 'id, username, email, name, active';
const PAGE_SIZE = 1000;

const { APP_DATABASE_URL } = process.env;
if (!APP_DATABASE_URL) throw new Error("Set APP_DATABASE_URL to your application's database");

const pool = new pg.Pool({
  connectionString: APP_DATABASE_URL,
  // An idle connection must not keep a command, or a script that imports this file, from ending.
  allowExitOnIdle: true,
  // pg takes no signal, so these end a call before the handler's 30 s do, and its retry starts.
  connectionTimeoutMillis: 5_000,
  statement_timeout: 15_000,
  query_timeout: 20_000,
});
// The pool drops an idle connection that breaks. Without a listener, that would end the process.
pool.on('error', () => {});

async function query(statement, values, { signal }) {
  signal.throwIfAborted();
  return (await pool.query(statement, values)).rows;
}

/** Pages by id, so that a row that comes or goes meanwhile makes it skip no other. */
async function* list(context) {
  const page = `SELECT ${COLUMNS} FROM users WHERE $1::bigint IS NULL OR id > $1 ORDER BY id LIMIT $2`;
  for (let lastId = null; ;) {
    const accounts = await query(page, [lastId, PAGE_SIZE], context);
    yield* accounts;
    if (accounts.length < PAGE_SIZE) return;
    lastId = accounts.at(-1).id;
  }
}

async function find({ id, username }, context) {
  // A person can type any text as an id, and PostgreSQL would fail on one that is no bigint.
  if (!username && !/^\d{1,18}$/.test(id)) return undefined;
  const condition = username ? 'lower(username) = lower($1)' : 'id = $1';
  const statement = `SELECT ${COLUMNS} FROM users WHERE ${condition}`;
  const [account] = await query(statement, [username ?? id], context);
  return account;
}

async function put({ username, email, name }, account, context) {
  const [saved] = account
    ? await query(
        `UPDATE users SET username = $1, email = $2, name = $3, active = true
         WHERE id = $4 RETURNING ${COLUMNS}`,
        [username, email, name, account.id],
        context,
      )
    : await query(
        `INSERT INTO users (username, email, name, active)
         VALUES ($1, $2, $3, true) RETURNING ${COLUMNS}`,
        [username, email, name],
        context,
      );
  return saved;
}

/** The row stays, since other tables refer to it. If you store sessions, delete theirs here too. */
async function close({ id }, context) {
  await query('UPDATE users SET active = false WHERE id = $1', [id], context);
}

/** A newcomer needs the leaver's username, and often their email too. Both are unique. */
async function setAside({ id }, context) {
  const statement = `UPDATE users SET username = 'leaver-' || id, email = NULL WHERE id = $1`;
  await query(statement, [id], context);
}

export default [
  {
    name: 'app',
    accounts: { list, find, put, close, setAside },
    // Accounts that are not OneAccess's to keep.
    ignore: ['admin'],
  },
];
