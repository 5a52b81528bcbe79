// Gitea accounts for one department, with a team by job title. README.md has the settings.
import { createHash, randomUUID } from 'node:crypto';

const TEAM_OF_TITLE = { Engineer: 'engineers', Designer: 'designers' };
const VALID_NAME = /^(?=.{1,40}$)[a-z\d]+([-_.][a-z\d]+)*$/i;
const RESERVED_NAME = /^(api|assets|explore|ghost|issues|login|metrics|org|search|user)$/i;

const { GITEA_URL, GITEA_TOKEN, GITEA_IGNORE, GITEA_ORG, GITEA_DEPARTMENT } = process.env;
if (!GITEA_URL || !GITEA_TOKEN || !GITEA_IGNORE || !GITEA_ORG || !GITEA_DEPARTMENT) {
  throw new Error('Set GITEA_URL, GITEA_TOKEN, GITEA_IGNORE, GITEA_ORG and GITEA_DEPARTMENT');
}

async function call(method, path, { signal }, body) {
  const response = await fetch(`${GITEA_URL.replace(/\/$/, '')}/api/v1${path}`, {
    method,
    headers: { authorization: `token ${GITEA_TOKEN}`, 'content-type': 'application/json' },
    body: JSON.stringify(body),
    redirect: 'manual', // A former name redirects to the account that had it, even for a write.
    signal,
  });
  const text = await response.text();
  if (response.ok) return text && JSON.parse(text);
  if (path.startsWith('/users/') && [307, 404].includes(response.status)) return undefined;
  throw new Error(`Gitea answered ${method} ${path} with ${response.status}: ${text}`);
}

/** Reads on to an empty page, since a server may be set to give fewer than it is asked for. */
async function* pages(path, context) {
  for (let page = 1; ; page++) {
    const items = await call('GET', `${path}?limit=50&page=${page}`, context);
    if (items.length === 0) return;
    yield* items;
  }
}

const toAccount = (raw) => ({ ...raw, name: raw.full_name, active: isOpen(raw) });
const isOpen = ({ active, prohibit_login }) => active && !prohibit_login;

async function* list(context) {
  for await (const raw of pages('/admin/users', context)) yield toAccount(raw);
}

async function find({ id, username }, context) {
  // An organization answers to its name too, but the search by id has only people.
  if (username) id = (await call('GET', `/users/${encodeURIComponent(username)}`, context))?.id;
  // With anything but a number above 0, that search would list everyone.
  const isId = /^[1-9]\d{0,14}$/.test(id);
  const raw = isId && (await call('GET', `/users/search?uid=${id}`, context)).data[0];
  // A token that is no administrator's has just read everyone as closed. Only /admin refuses it.
  await call('GET', '/admin/users?limit=1&page=1', context);
  if (raw) return toAccount(raw);
  if (!isId) return undefined;
  // The search hides private accounts from a token for public data, and that must not read as gone.
  for await (const account of list(context)) if (account.id === Number(id)) return account;
}

/** Gitea demands `login_name` and overwrites it. With OAuth2 it is the subject, so it must stay. */
function edit({ username, login_name }, changes, context) {
  const body = { login_name: login_name || username, ...changes };
  return call('PATCH', `/admin/users/${username}`, context, body);
}

const rename = ({ username }, new_username, context) =>
  call('POST', `/admin/users/${username}/rename`, context, { new_username });

function usernameOf({ id, username }) {
  if (VALID_NAME.test(username) && !RESERVED_NAME.test(username)) return username;
  return `user-${createHash('sha256').update(id).digest('hex').slice(0, 12)}`;
}

async function wants({ organizationIds }, { directory }) {
  for (const id of organizationIds) {
    const path = [...(await directory.ancestors(id)), await directory.getOrganization(id)];
    if (path.some((organization) => organization?.code === GITEA_DEPARTMENT)) return true;
  }
  return false;
}

/** Changes only the teams of TEAM_OF_TITLE. Any other, such as Owners, is yours to fill. */
async function setTeam({ username }, title, context) {
  const ids = new Map();
  for await (const team of pages(`/orgs/${GITEA_ORG}/teams`, context)) ids.set(team.name, team.id);
  for (const team of new Set(Object.values(TEAM_OF_TITLE))) {
    if (!ids.has(team)) throw new Error(`Create the team ${team} in Gitea's ${GITEA_ORG}`);
    const method = team === TEAM_OF_TITLE[title] ? 'PUT' : 'DELETE';
    await call(method, `/teams/${ids.get(team)}/members/${username}`, context);
  }
}

async function put(user, account, context) {
  const username = usernameOf(user);
  const details = { full_name: user.name ?? '', email: user.email ?? account?.email };
  account ??= await call('POST', '/admin/users', context, {
    username,
    email: user.email ?? `${randomUUID()}@users.invalid`,
    password: `Aa1!${randomUUID()}`, // Nobody learns it: its owner uses "Forgot password".
    must_change_password: false,
  });
  // Gitea renames only local accounts. Any other keeps its name, and the link says whose it is.
  if (account.username !== username && account.source_id === 0) {
    await rename(account, username, context);
    account = { ...account, username };
  }
  await setTeam(account, user.attributes.title, context);
  const changes = { ...details, active: true, prohibit_login: false };
  return toAccount(await edit(account, changes, context));
}

/** Deleting would fail for the owner of a repository, and their work should stay. */
const close = (account, context) => edit(account, { prohibit_login: true }, context);

async function setAside(account, context) {
  if (account.source_id !== 0) {
    throw new Error(`Make ${account.username} a local account in Gitea, which renames no other`);
  }
  // The name goes last: while it is taken, a retry comes here again.
  await edit(account, { email: `leaver-${account.id}@users.invalid` }, context);
  await rename(account, `leaver-${account.id}`, context);
}

export default [
  {
    name: 'gitea',
    accounts: { list, find, put, close, wants, usernameOf, setAside },
    ignore: GITEA_IGNORE.split(',').map((username) => username.trim()),
  },
];
