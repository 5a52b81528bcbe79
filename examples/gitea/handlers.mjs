// Gitea accounts for one department, with a team by job title. README.md has the settings.
import { createHash, randomUUID } from 'node:crypto';

const TEAM_OF_TITLE = { Engineer: 'engineers', Designer: 'designers' };
const TEAMS = [...new Set(Object.values(TEAM_OF_TITLE)), 'Owners']; // Any other is yours to fill.
const ADMIN = 'site administrator'; // A group too, and no team can have this name.
const VALID_NAME = /^(?=.{1,40}$)[a-z\d]+([-_.][a-z\d]+)*$/i;
const RESERVED_NAME = /^(api|assets|explore|ghost|issues|login|metrics|org|search|user)$/i;

const { GITEA_URL, GITEA_TOKEN, GITEA_IGNORE, GITEA_ORG, GITEA_DEPARTMENT } = process.env;
if (!GITEA_URL || !GITEA_TOKEN || !GITEA_IGNORE || !GITEA_ORG || !GITEA_DEPARTMENT) {
  throw new Error('Set GITEA_URL, GITEA_TOKEN, GITEA_IGNORE, GITEA_ORG and GITEA_DEPARTMENT');
}
const listIn = (setting = '') => setting.split(',').map((item) => item.trim());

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
async function* pages(path, context, query = '') {
  for (let page = 1; ; page++) {
    const items = await call('GET', `${path}?limit=50&page=${page}${query}`, context);
    if (items.length === 0) return;
    yield* items;
  }
}

async function teamIds(context) {
  const ids = new Map();
  for await (const team of pages(`/orgs/${GITEA_ORG}/teams`, context)) ids.set(team.name, team.id);
  const missing = TEAMS.find((team) => !ids.has(team));
  if (missing) throw new Error(`Create the team ${missing} in Gitea's ${GITEA_ORG}`);
  return ids;
}

function toAccount(raw, teams) {
  const groups = teams && (raw.is_admin ? [...teams, ADMIN] : teams);
  return { ...raw, name: raw.full_name, active: raw.active && !raw.prohibit_login, groups };
}

async function* list(context) {
  const [ids, teamsOf] = [await teamIds(context), {}];
  for (const team of TEAMS) {
    const members = pages(`/teams/${ids.get(team)}/members`, context);
    for await (const { id } of members) (teamsOf[id] ??= []).push(team);
  }
  for await (const raw of pages('/admin/users', context)) {
    yield toAccount(raw, teamsOf[raw.id] ?? []);
  }
}

async function lookUp({ id, username }, context) {
  // An organization answers to its name too, but the search by id has only people.
  if (username) id = (await call('GET', `/users/${encodeURIComponent(username)}`, context))?.id;
  // With anything but a number above 0, that search would list everyone.
  const isId = /^[1-9]\d{0,14}$/.test(id);
  const found = isId && (await call('GET', `/users/search?uid=${id}`, context))?.data[0];
  // A token that is no administrator's has just read everyone as closed. Only /admin refuses it.
  await call('GET', '/admin/users?limit=1&page=1', context);
  if (!isId) return undefined;
  if (found) return found;
  // The search may be turned off, or hide a private account from the token. That is not "gone".
  for await (const raw of pages('/admin/users', context)) if (raw.id === Number(id)) return raw;
}

async function find(query, context) {
  const raw = await lookUp(query, context);
  if (!raw) return undefined;
  try {
    const [ids, theirs] = [await teamIds(context), []];
    for await (const { id } of pages('/user/teams', context, `&sudo=${raw.login}`)) theirs.push(id);
    const teams = TEAMS.filter((team) => theirs.includes(ids.get(team)));
    return toAccount(raw, teams);
  } catch (error) {
    context.logger.error(error.message);
    return toAccount(raw); // Without `groups`, a leaver is locked, and then the delivery fails.
  }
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

/** The two lists have ids, since a newcomer may be given an administrator's old username. */
function groupsOf({ id, attributes }) {
  const groups = TEAMS.filter((team) => team === TEAM_OF_TITLE[attributes.title]);
  if (listIn(process.env.GITEA_OWNERS).includes(id)) groups.push('Owners');
  if (listIn(process.env.GITEA_ADMINS).includes(id)) groups.push(ADMIN);
  return groups;
}

const setMember = (isMember) => async (account, group, context) => {
  if (group === ADMIN) return edit(account, { admin: isMember }, context);
  const path = `/teams/${(await teamIds(context)).get(group)}/members/${account.username}`;
  return call(isMember ? 'PUT' : 'DELETE', path, context);
};
const [join, leave] = [setMember(true), setMember(false)];

async function put(user, account, context) {
  const username = usernameOf(user);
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
  // What OneAccess does not send is null, and Gitea keeps a field that is given as null.
  const changes = { full_name: user.name, email: user.email, active: true, prohibit_login: false };
  return toAccount(await edit(account, changes, context));
}

/** Deleting would fail for the owner of a repository, and their work should stay. */
const close = (account, context) => edit(account, { prohibit_login: true }, context);

const refused = (error) => (/EMAIL_DOMAIN/.test(error.message) ? undefined : Promise.reject(error));

async function setAside(account, context) {
  if (account.source_id !== 0) {
    throw new Error(`Make ${account.username} a local account in Gitea, which renames no other`);
  }
  const name = `leaver-${account.id}`;
  const moveTo = (domain) => edit(account, { email: `${name}@${domain}` }, context).catch(refused);
  // EMAIL_DOMAIN_ALLOWLIST may refuse the first domain, or both. Then the email stays.
  if (!(await moveTo('users.invalid'))) await moveTo(account.email.split('@').at(-1));
  await rename(account, name, context); // Last: while the name is taken, a retry comes here again.
}

export default [
  {
    name: 'gitea',
    accounts: { list, find, put, close, wants, usernameOf, setAside, groupsOf, join, leave },
    ignore: listIn(GITEA_IGNORE),
  },
];
