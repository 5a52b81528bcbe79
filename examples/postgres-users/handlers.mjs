// Keeps an application's own users and roles, as in schema.sql. README.md has the settings.
import pg from 'pg';

const ROLE_OF_TITLE = { Accountant: 'billing', 'Support agent': 'support', 'IT manager': 'admin' };
const ROLES = Object.values(ROLE_OF_TITLE); // Any other is yours to give.
const COLUMNS = 'id, username, email, name, active';
const GROUPS = 'ARRAY(SELECT role FROM user_roles WHERE user_id = users.id AND role = ANY($1))';
const PAGE_SIZE = 1000;

const { APP_DATABASE_URL } = process.env;
if (!APP_DATABASE_URL) throw new Error("Set APP_DATABASE_URL to your application's database");

const pool = new pg.Pool({
  connectionString: APP_DATABASE_URL,
  // An idle connection must not keep a command, or a script that imports this file, from ending.
  allowExitOnIdle: true,
  // pg takes no signal, so these end a call before the handler's 30 s do, and its retry starts.
  connectionTimeoutMillis: 5_000,
  query_timeout: 20_000,
});
// The pool drops a connection that breaks. Without these listeners, that would end the process.
pool.on('error', () => {});
pool.on('connect', (client) => client.on('error', () => {}));

async function query(statement, values, { signal }) {
  signal.throwIfAborted();
  const client = await pool.connect();
  try {
    // The server ends a statement that hangs. PgBouncer refuses this setting at connecting.
    await client.query("BEGIN; SET LOCAL statement_timeout = '15s'");
    const { rows } = await client.query(statement, values);
    signal.throwIfAborted();
    await client.query('COMMIT');
    client.release();
    return rows;
  } catch (error) {
    client.release(true); // That closes the connection, and so rolls back.
    throw error;
  }
}

/** Pages by id, so that a row that comes or goes meanwhile makes it skip no other. */
async function* list(context) {
  const page = `SELECT ${COLUMNS}, ${GROUPS} AS groups FROM users
    WHERE $2::bigint IS NULL OR id > $2 ORDER BY id LIMIT $3`;
  for (let lastId = null; ;) {
    const accounts = await query(page, [ROLES, lastId, PAGE_SIZE], context);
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
  return account && { ...account, groups: await rolesOf(account, context) };
}

/** Gives nothing if it cannot tell. A leaver's row is then closed, and the delivery fails after that. */
async function rolesOf({ id }, context) {
  try {
    const statement = `SELECT ${GROUPS} AS groups FROM users WHERE id = $2`;
    return (await query(statement, [ROLES, id], context))[0]?.groups;
  } catch (error) {
    context.logger.error(error.message);
    return undefined;
  }
}

/** What OneAccess does not send is null, and stays as it is. */
async function put({ username, email, name }, account, context) {
  const [saved] = account
    ? await query(
        `UPDATE users SET username = $1, email = coalesce($2, email), name = coalesce($3, name),
         active = true WHERE id = $4 RETURNING ${COLUMNS}`,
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

const groupsOf = ({ attributes }) =>
  ROLES.filter((role) => role === ROLE_OF_TITLE[attributes.title]);

async function join({ id }, role, context) {
  const statement = 'INSERT INTO user_roles (user_id, role) VALUES ($1, $2) ON CONFLICT DO NOTHING';
  await query(statement, [id, role], context);
}

async function leave({ id }, role, context) {
  await query('DELETE FROM user_roles WHERE user_id = $1 AND role = $2', [id, role], context);
}

export default [
  {
    name: 'app',
    accounts: { list, find, put, close, setAside, groupsOf, join, leave },
    // Accounts that are not OneAccess's to keep.
    ignore: ['admin'],
  },
];
