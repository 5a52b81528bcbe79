import { resolve } from 'node:path';
import { jest } from '@jest/globals';
import { checkAccounts, handlerContext } from 'oneaccess-receiver/testing';
import { movableClock } from '../../operations/concerns/support.js';
import { afterTest, forWholeFile } from '../../support/cleanup.js';
import type { Client } from '../../support/client.js';
import { drained, failed } from '../../support/deliveries.js';
import { basic, startGitea, type Gitea } from '../../support/gitea.js';
import { startReceiver } from '../../support/receiver.js';
import { cli, startService } from '../../support/service.js';
import { range } from '../../support/wait.js';
import { CONFLICT, PAST_LAG, tried } from './staffed.js';

const EXAMPLE = resolve('examples/gitea/handlers.mjs');
const PASSWORD = 'Their-own-password-1';
const SCOPES = ['write:admin', 'write:organization', 'read:user'];
const OAUTH2_SOURCE = 1;
const ADMIN = 'site administrator';

let gitea: Gitea;
let settings: Record<string, string>;
let handlers: any[];

const createAccount = (username: string, fields = {}) =>
  gitea.asRoot('POST', '/admin/users', {
    username,
    email: `${username}@example.com`,
    password: PASSWORD,
    must_change_password: false,
    ...fields,
  });

const editAccount = (username: string, changes: object) =>
  gitea.asRoot('PATCH', `/admin/users/${username}`, { login_name: username, ...changes });

const accountOf = (username: string) => gitea.asRoot('GET', `/users/${username}`);

const usernames = async () =>
  (await gitea.asRoot('GET', '/admin/users'))
    .map(({ login }) => login)
    .filter((login) => !['root', 'receiver'].includes(login));

async function teamsOf(username: string) {
  const names: string[] = [];
  for (const { id, name } of await gitea.asRoot('GET', '/orgs/acme/teams')) {
    const members = await gitea.asRoot('GET', `/teams/${id}/members`);
    if (members.some(({ login }) => login === username)) names.push(name);
  }
  return names.sort();
}

async function byHand(method: 'PUT' | 'DELETE', team: string, username: string, org = 'acme') {
  const { id } = (await gitea.asRoot('GET', `/orgs/${org}/teams`)).find((one) => one.name === team);
  await gitea.asRoot(method, `/teams/${id}/members/${username}`);
}

/** Their teams, and whether they are a site administrator. */
const rightsOf = async (username: string) => [
  ...(await teamsOf(username)),
  ...((await accountOf(username)).is_admin ? [ADMIN] : []),
];

/** Gives the account a password and a token. Returns what asks Gitea for its answer to each. */
async function credentialsOf(username: string) {
  await editAccount(username, { password: PASSWORD });
  const token = await gitea.tokenOf(username);
  const statusWith = async (authorization) =>
    (await gitea.request(authorization, 'GET', '/user')).status;
  return async (presentName = username) => ({
    password: await statusWith(basic(presentName, PASSWORD)),
    token: await statusWith(`token ${token}`),
  });
}

const LET_IN = { password: 200, token: 200 };
const LOCKED_OUT = { password: 401, token: 403 };

async function sendDepartments({ accept }: Client) {
  await accept('UPDATE_ORGANIZATION', { id: 'rd', code: 'RD', name: 'Research' });
  await accept('UPDATE_ORGANIZATION', { id: 'platform', name: 'Platform', parentId: 'rd' });
  await accept('UPDATE_ORGANIZATION', { id: 'sales', code: 'SALES', name: 'Sales' });
}

async function startCompany(changes?: object) {
  const receiver = await startReceiver({
    handlers: changes ? await loadExample(changes) : handlers,
    retrySchedule: '1ms',
  });
  await sendDepartments(receiver);
  return receiver;
}

/** Sends an event, and waits until Gitea has been told. */
async function deliver(receiver: Client, ...event: Parameters<Client['accept']>) {
  const id = await receiver.accept(...event);
  await drained(receiver);
  return id;
}

const engineer = (username: string, fields = {}) => ({
  username,
  email: `${username}@example.com`,
  organizationId: 'platform',
  title: 'Engineer',
  ...fields,
});

const hire = (receiver: Client, username: string, fields = {}) =>
  deliver(receiver, 'CREATE_USER', engineer(username, fields));

async function lastRevocation({ list }: Client) {
  const [{ revocations }] = await list('/leavers');
  return revocations[0];
}

forWholeFile(async () => {
  gitea = await startGitea();
  await createAccount('receiver');
  await editAccount('receiver', { admin: true });
  await gitea.asRoot('POST', '/orgs', { username: 'acme' });
  await gitea.asRoot('POST', '/orgs', { username: 'bare' });
  for (const name of ['engineers', 'designers', 'on-call']) {
    await gitea.asRoot('POST', '/orgs/acme/teams', {
      name,
      permission: 'write',
      units: ['repo.code'],
    });
  }
  const urls = ['auth', 'token', 'profile'].map((step) => `--custom-${step}-url ${gitea.origin}`);
  await gitea.command(
    `admin auth add-oauth --name sso --provider gitea --key key --secret secret --use-custom-urls true ${urls.join(' ')}`,
  );
  settings = {
    GITEA_URL: gitea.origin,
    GITEA_TOKEN: await gitea.tokenOf('receiver', SCOPES),
    GITEA_IGNORE: 'root, receiver',
    GITEA_ORG: 'acme',
    GITEA_DEPARTMENT: 'RD',
  };
  handlers = await loadExample();
});

afterEach(async () => {
  if (!gitea) return; // It did not start, and that error should stand alone.
  for (let left = await usernames(); left.length > 0; left = await usernames()) {
    for (const username of left)
      await gitea.asRoot('DELETE', `/admin/users/${username}?purge=true`);
  }
});

let copies = 0;

/** The file reads its settings as it loads, so each call loads a copy of its own. */
async function loadExample(changes = {}) {
  delete process.env.GITEA_OWNERS;
  delete process.env.GITEA_ADMINS;
  Object.assign(process.env, settings, changes);
  return (await import(`${EXAMPLE}?copy=${(copies += 1)}`)).default;
}

describe('the functions of the Gitea example', () => {
  const context = handlerContext();
  const find = (query: object) => handlers[0].accounts.find(query, context);

  async function listed({ list } = handlers[0].accounts) {
    const accounts: any[] = [];
    for await (const account of list(context)) accounts.push(account);
    return accounts;
  }

  it.each(['engineers', ADMIN])('pass checkAccounts with the group %s', async (group) => {
    await checkAccounts(handlers[0].accounts, { group });
    const [username] = await usernames();
    expect(await accountOf(username)).toMatchObject({ prohibit_login: true });
    expect(await rightsOf(username)).toEqual([]);
  });

  it("give only our groups, and not another organization's team of the same name", async () => {
    const { id } = await createAccount('li', { visibility: 'private' });
    await gitea.asRoot('POST', '/admin/users/li/orgs', { username: 'hobby' });
    afterTest(() => gitea.asRoot('DELETE', '/orgs/hobby').catch(() => 'It went with its owner'));
    for (const team of ['designers', 'on-call']) await byHand('PUT', team, 'li');
    await editAccount('li', { admin: true });
    const expected = { groups: ['designers', ADMIN] };
    expect(await find({ id })).toMatchObject(expected);
    expect((await listed()).find((account) => account.id === id)).toMatchObject(expected);
  });

  it('list more accounts and members than a page holds, with no request for each', async () => {
    const made = range(55).map((number) => `dev${number}`);
    for (const username of made) {
      await createAccount(username, {
        source_id: OAUTH2_SOURCE,
        login_name: username,
        password: '',
      });
    }
    const teams = await gitea.asRoot('GET', '/orgs/acme/teams');
    const { id } = teams.find(({ name }) => name === 'engineers');
    for (const username of made) await gitea.asRoot('PUT', `/teams/${id}/members/${username}`);

    const requests = jest.spyOn(globalThis, 'fetch');
    afterTest(() => requests.mockRestore());
    const accounts = await listed();
    expect(requests.mock.calls.length).toBeLessThan(15);
    expect(accounts.map(({ username, groups }) => `${username}: ${groups}`).sort()).toEqual(
      [
        ...made.map((name) => `${name}: engineers`),
        `receiver: ${ADMIN}`,
        `root: Owners,${ADMIN}`,
      ].sort(),
    );
  });

  it.each([0, '0', -1, '', 'root', '1&q=', '1.0', '9'.repeat(30), 4711])(
    'find nobody by the id %j',
    async (id) => expect(await find({ id })).toBeUndefined(),
  );

  it('find an account by its id as text, and by its name in any case', async () => {
    const { id } = await createAccount('li', { visibility: 'private' });
    expect(await find({ id: String(id) })).toMatchObject({ id, username: 'li', active: true });
    expect(await find({ username: 'LI' })).toMatchObject({ id, username: 'li', active: true });
  });

  it('take neither an organization nor a former name for an account', async () => {
    await createAccount('li');
    await gitea.asRoot('POST', '/admin/users/li/rename', { new_username: 'li.wei' });
    expect(await find({ username: 'acme' })).toBeUndefined();
    expect(await find({ username: 'li' })).toBeUndefined();
  });

  it.each([{ prohibit_login: true }, { active: false }])('read %j as closed', async (changes) => {
    const { id } = await createAccount('li');
    await editAccount('li', changes);
    expect(await find({ id })).toMatchObject({ active: false });
  });

  it('do not read a private account as gone when the token is for public data', async () => {
    const { id } = await createAccount('li', { visibility: 'private' });
    const GITEA_TOKEN = await gitea.tokenOf('receiver', [...SCOPES, 'public-only']);
    const [{ accounts }] = await loadExample({ GITEA_TOKEN });
    await byHand('PUT', 'engineers', 'li');
    const expected = { id, active: true, groups: ['engineers'] };
    expect(await accounts.find({ id }, context)).toMatchObject(expected);
    expect((await listed(accounts)).find((account) => account.id === id)).toMatchObject(expected);
  });

  it('throw once the token has lost its admin rights', async () => {
    const open = await createAccount('li');
    const hidden = await createAccount('wang', { visibility: 'private' });
    await editAccount('receiver', { admin: false });
    afterTest(() => editAccount('receiver', { admin: true }));
    for (const query of [{ id: open.id }, { id: hidden.id }, { username: 'wang' }]) {
      await expect(find(query)).rejects.toThrow('with 403');
    }
    await expect(listed()).rejects.toThrow('with 403');
  });

  it('keep a token that Gitea refuses out of the error', async () => {
    const GITEA_TOKEN = 'ab'.repeat(20);
    const [{ accounts }] = await loadExample({ GITEA_TOKEN });
    const { message } = await accounts.find({ id: 1 }, context).catch((error) => error);
    expect(message).toContain('with 401');
    expect(message).not.toContain(GITEA_TOKEN);
  });

  it('stop when the signal is aborted', async () => {
    const { id } = await createAccount('li');
    const aborted = handlerContext({ signal: AbortSignal.abort(new Error('Too late')) });
    await expect(handlers[0].accounts.close(await find({ id }), aborted)).rejects.toThrow(
      'Too late',
    );
    expect(await accountOf('li')).toMatchObject({ prohibit_login: false });
  });

  it('do not load without a setting', () =>
    expect(loadExample({ GITEA_IGNORE: '' })).rejects.toThrow('GITEA_IGNORE'));
});

describe('the Gitea example, through callbacks', () => {
  it('gives an account to the department and those beneath it, and to nobody else', async () => {
    const receiver = await startCompany();
    await hire(receiver, 'li', { name: '李伟' });
    await hire(receiver, 'wang', { organizationId: 'rd', title: 'Head', email: undefined });
    await hire(receiver, 'zhao', { organizationId: 'sales', organizationIds: ['sales', 'rd'] });
    await hire(receiver, 'chen', { organizationId: 'sales' });
    expect(await usernames()).toEqual(['li', 'wang', 'zhao']);
    expect(await accountOf('li')).toMatchObject({ full_name: '李伟', email: 'li@example.com' });
    expect(await teamsOf('li')).toEqual(['engineers']);
    expect(await teamsOf('wang')).toEqual([]);
  });

  it("stops a leaver's password and token, and keeps their repositories", async () => {
    const receiver = await startCompany();
    const id = await hire(receiver, 'li');
    const signIn = await credentialsOf('li');
    await gitea.asRoot('POST', '/admin/users/li/repos', { name: 'notes', private: true });
    expect(await signIn()).toEqual(LET_IN);

    await deliver(receiver, 'DELETE_USER', { id });
    expect(await signIn()).toEqual(LOCKED_OUT);
    expect(await gitea.asRoot('GET', '/repos/li/notes')).toMatchObject({ full_name: 'li/notes' });
    expect(await lastRevocation(receiver)).toMatchObject({
      handler: 'gitea',
      status: 'done',
      account: 'li',
      verifiedAt: expect.any(String),
    });
  });

  it('revives the old password and token of someone who is enabled again', async () => {
    const receiver = await startCompany();
    const id = await hire(receiver, 'li');
    const signIn = await credentialsOf('li');
    await deliver(receiver, 'UPDATE_USER', { id, disabled: true });
    expect(await signIn()).toEqual(LOCKED_OUT);
    await deliver(receiver, 'UPDATE_USER', { id, disabled: false });
    expect(await signIn()).toEqual(LET_IN);
  });

  it('closes the account of someone who moves to another department', async () => {
    const receiver = await startCompany();
    const id = await hire(receiver, 'li');
    const signIn = await credentialsOf('li');
    await deliver(receiver, 'UPDATE_USER', { id, organizationId: 'sales' });
    expect(await signIn()).toEqual(LOCKED_OUT);
  });

  it('keeps the account through a rename', async () => {
    const receiver = await startCompany();
    const id = await hire(receiver, 'li');
    const [before, signIn] = [await accountOf('li'), await credentialsOf('li')];
    await deliver(receiver, 'UPDATE_USER', { id, username: 'li.wei', email: 'wei@example.com' });
    expect(await usernames()).toEqual(['li.wei']);
    expect(await accountOf('li.wei')).toMatchObject({ id: before.id, email: 'wei@example.com' });
    expect(await signIn('li.wei')).toEqual(LET_IN);
  });

  it("gives a newcomer with a leaver's username and email an account of their own", async () => {
    const receiver = await startCompany();
    const id = await hire(receiver, 'li');
    const [old, signIn] = [await accountOf('li'), await credentialsOf('li')];
    await gitea.asRoot('POST', '/admin/users/li/repos', { name: 'notes', private: true });
    await deliver(receiver, 'DELETE_USER', { id });

    await hire(receiver, 'li');
    const [newcomer, setAside] = [await accountOf('li'), `leaver-${old.id}`];
    expect(newcomer).toMatchObject({ email: 'li@example.com', prohibit_login: false });
    expect(newcomer.id).not.toBe(old.id);
    expect(await signIn(setAside)).toEqual(LOCKED_OUT);
    expect(await accountOf(setAside)).toMatchObject({ email: `${setAside}@users.invalid` });
    expect(await gitea.asRoot('GET', '/users/li/repos')).toEqual([]);
    expect(await gitea.asRoot('GET', `/users/${setAside}/repos`)).toHaveLength(1);
  });

  it('moves someone whose job changes between teams, and leaves other teams alone', async () => {
    const receiver = await startCompany();
    const id = await hire(receiver, 'li');
    await byHand('PUT', 'on-call', 'li');
    await deliver(receiver, 'UPDATE_USER', { id, title: 'Designer' });
    expect(await teamsOf('li')).toEqual(['designers', 'on-call']);
    await deliver(receiver, 'UPDATE_USER', { id, title: 'Manager' });
    expect(await teamsOf('li')).toEqual(['on-call']);
  });

  it('takes the old team from someone who moves while their account is locked', async () => {
    const advance = movableClock();
    const receiver = await startCompany();
    const id = await hire(receiver, 'li');
    await editAccount('li', { prohibit_login: true });
    advance(PAST_LAG);
    await deliver(receiver, 'UPDATE_USER', { id, title: 'Designer' });
    expect(await teamsOf('li')).toEqual([]);
    expect(await accountOf('li')).toMatchObject({ prohibit_login: true });
  });

  it('takes a leaver out of our groups, also those given by hand', async () => {
    const receiver = await startCompany();
    const id = await hire(receiver, 'li');
    for (const team of ['Owners', 'on-call']) await byHand('PUT', team, 'li');
    await editAccount('li', { admin: true });
    await deliver(receiver, 'UPDATE_USER', { id, disabled: true });
    expect(await rightsOf('li')).toEqual(['on-call']);
    await deliver(receiver, 'UPDATE_USER', { id, disabled: false });
    expect(await rightsOf('li')).toEqual(['engineers', 'on-call']);
  });

  it('makes owners and administrators of those listed, and not of a later namesake', async () => {
    const receiver = await startCompany({ GITEA_OWNERS: 'id-1, id-2', GITEA_ADMINS: 'id-1,' });
    await deliver(receiver, 'UPDATE_USER', engineer('li', { id: 'id-1' }));
    await deliver(receiver, 'UPDATE_USER', engineer('wang', { id: 'id-2' }));
    expect(await rightsOf('li')).toEqual(['Owners', 'engineers', ADMIN]);
    expect(await rightsOf('wang')).toEqual(['Owners', 'engineers']);
    await deliver(receiver, 'DELETE_USER', { id: 'id-1' });
    await hire(receiver, 'li');
    expect(await rightsOf('li')).toEqual(['engineers']);
  });

  it("locks an organization's last owner, and keeps the delivery until there is another", async () => {
    const receiver = await startCompany();
    const id = await hire(receiver, 'li');
    await editAccount('li', { admin: true });
    await byHand('PUT', 'Owners', 'li');
    await byHand('DELETE', 'Owners', 'root');
    afterTest(() => byHand('PUT', 'Owners', 'root'));
    await receiver.accept('DELETE_USER', { id });
    const [delivery] = await failed(receiver);
    expect(delivery.lastError).toContain('Cannot leave the group "Owners"');
    expect(await accountOf('li')).toMatchObject({ prohibit_login: true });
    expect(await rightsOf('li')).toEqual(['Owners']);

    await byHand('PUT', 'Owners', 'root');
    await receiver.api(`/deliveries/${delivery.id}/retry`, { method: 'POST' });
    await drained(receiver);
    expect(await rightsOf('li')).toEqual([]);
  });

  it.each([
    ['a missing team', 'Create the team engineers', async () => ({ GITEA_ORG: 'bare' })],
    ['a missing organization', 'with 404', async () => ({ GITEA_ORG: 'acne' })],
    [
      'a token without the scope',
      'with 403',
      async () => ({ GITEA_TOKEN: await gitea.tokenOf('receiver', ['write:admin', 'read:user']) }),
    ],
  ])('locks a leaver despite %s, and does not take them for groupless', async (_, why, fault) => {
    const changes = await fault();
    const [{ accounts }] = await loadExample(changes);
    await expect(accounts.list(handlerContext()).next()).rejects.toThrow(why);
    await createAccount('li');
    const receiver = await startCompany(changes);
    await receiver.accept('UPDATE_USER', engineer('li', { id: 'id-1' }));
    await failed(receiver);
    await receiver.accept('DELETE_USER', { id: 'id-1' });
    await failed(receiver, 2);
    expect(await accountOf('li')).toMatchObject({ prohibit_login: true });
    expect(await lastRevocation(receiver)).toMatchObject({ verifiedAt: expect.any(String) });
    expect(JSON.stringify(receiver.logs)).toContain(why);
  });

  it('wipes nothing that OneAccess does not send', async () => {
    const receiver = await startCompany();
    await createAccount('li', { full_name: 'Li Wei' });
    await byHand('PUT', 'engineers', 'li');
    const id = await hire(receiver, 'li', { title: undefined });
    await deliver(receiver, 'UPDATE_USER', { id, mobile: '13900000000' });
    expect(await accountOf('li')).toMatchObject({ full_name: 'Li Wei' });
    expect(await teamsOf('li')).toEqual(['engineers']);

    const other = await hire(receiver, 'wang', { email: undefined });
    await editAccount('wang', { email: 'wang@example.com' });
    await deliver(receiver, 'UPDATE_USER', { id: other, name: 'Wang Fang' });
    expect(await accountOf('wang')).toMatchObject({
      full_name: 'Wang Fang',
      email: 'wang@example.com',
    });
  });

  it.each(['李伟', 'li@example.com', 'li#7', 'li..wei', 'l'.repeat(41), 'api', 'search'])(
    'opens and closes an account for %s, which cannot be a name in Gitea',
    async (username) => {
      const receiver = await startCompany();
      const id = await hire(receiver, username, { email: 'li@example.com' });
      await deliver(receiver, 'DELETE_USER', { id });
      const { account } = await lastRevocation(receiver);
      expect(account).toMatch(/^user-[0-9a-f]{12}$/);
      expect(await accountOf(account)).toMatchObject({ prohibit_login: true });
    },
  );

  it('never locks out the administrator', async () => {
    const receiver = await startCompany();
    await deliver(receiver, 'DELETE_USER', { id: await hire(receiver, 'receiver') });
    expect(await accountOf('receiver')).toMatchObject({ prohibit_login: false });
    expect(await lastRevocation(receiver)).toMatchObject({ status: 'skipped' });
  });

  it('fails, and verifies nothing, with a token that has lost its admin rights', async () => {
    const receiver = await startCompany();
    const id = await hire(receiver, 'li');
    const signIn = await credentialsOf('li');
    await editAccount('receiver', { admin: false });
    afterTest(() => editAccount('receiver', { admin: true }));

    await receiver.accept('DELETE_USER', { id });
    const [delivery] = await failed(receiver);
    expect(delivery.lastError).toMatch(/GET \/admin\/users.* with 403/);
    expect(JSON.stringify([delivery, receiver.logs])).not.toContain(settings.GITEA_TOKEN);
    expect(await lastRevocation(receiver)).toMatchObject({ status: 'failed', verifiedAt: null });
    expect(await signIn()).toEqual(LET_IN);
  });

  it("closes a leaver's account that an administrator had deleted and made again", async () => {
    const advance = movableClock();
    const receiver = await startCompany();
    const id = await hire(receiver, 'li');
    const first = await accountOf('li');
    await gitea.asRoot('DELETE', '/admin/users/li?purge=true');
    expect((await createAccount('li')).id).not.toBe(first.id);
    const signIn = await credentialsOf('li');
    advance(PAST_LAG);

    await deliver(receiver, 'DELETE_USER', { id });
    expect(await lastRevocation(receiver)).toMatchObject({ status: 'done', account: 'li' });
    expect(await signIn()).toEqual(LOCKED_OUT);
  });

  describe('after Gitea has gone back to a backup', () => {
    let databaseUrl: string;
    let userId: string;
    let accountId: number;

    // Here, since the restarted Gitea has to outlast the test.
    forWholeFile(async () => {
      const goBack = await gitea.backUp();
      const receiver = await startCompany();
      userId = await hire(receiver, 'wu');
      [databaseUrl, accountId] = [receiver.databaseUrl, (await accountOf('wu')).id];
      await receiver.stop();
      await goBack();
    });

    it("leaves alone the contractor who gets a user's id", async () => {
      expect(await createAccount('contractor')).toMatchObject({ id: accountId });
      const signIn = await credentialsOf('contractor');
      movableClock()(PAST_LAG);
      const receiver = await startReceiver({ handlers, databaseUrl });

      await receiver.accept('UPDATE_USER', { id: userId, mobile: '13900000000' });
      const open = await tried(receiver);
      expect(await usernames()).toEqual(['contractor']);
      expect(open).toMatchObject([CONFLICT]);
      expect(await accountOf('contractor')).toMatchObject({ email: 'contractor@example.com' });
      expect(await signIn()).toEqual(LET_IN);
    });
  });

  describe('with an account that signs in through OAuth2', () => {
    const subject = { source_id: OAUTH2_SOURCE, login_name: 'subject-4711' };

    it('keeps its subject and its name through a rename, and closes it', async () => {
      const receiver = await startCompany();
      await createAccount('li', { ...subject, password: '' });
      const token = `token ${await gitea.tokenOf('li')}`;
      const id = await hire(receiver, 'li');
      await deliver(receiver, 'UPDATE_USER', { id, username: 'li.wei', name: 'Li Wei' });
      expect(await usernames()).toEqual(['li']);
      expect(await accountOf('li')).toMatchObject({ ...subject, full_name: 'Li Wei' });
      expect(await gitea.request(token, 'GET', '/user')).toMatchObject({ status: 200 });

      await deliver(receiver, 'DELETE_USER', { id });
      expect(await accountOf('li')).toMatchObject({ ...subject, prohibit_login: true });
      expect(await gitea.request(token, 'GET', '/user')).toMatchObject({ status: 403 });
      expect(await lastRevocation(receiver)).toMatchObject({ status: 'done', account: 'li' });
    });

    it('says what to do when a newcomer needs its name', async () => {
      const receiver = await startCompany();
      await createAccount('li', { ...subject, password: '' });
      await deliver(receiver, 'DELETE_USER', { id: await hire(receiver, 'li') });
      await receiver.accept('CREATE_USER', engineer('li'));
      const [{ lastError }] = await failed(receiver);
      expect(lastError).toContain('Make li a local account');
      expect(await accountOf('li')).toMatchObject({ ...subject, prohibit_login: true });
    });
  });
});

describe('the Gitea example, as the handler file of the service', () => {
  it('reviews: finds and mends what was changed by hand, and leaves an orphan alone', async () => {
    const service = await startService({ ...settings, ONEACCESS_HANDLERS: EXAMPLE });
    const { env } = service;
    await sendDepartments(service);
    const ids: Record<string, number> = {};
    for (const name of ['wang', 'zhao', 'chen'])
      ids[name] = (await hire(service, name).then(() => accountOf(name))).id;
    const id = await hire(service, 'li');
    const [leaver, orphan] = [await accountOf('li'), await createAccount('contractor')];
    const signIn = await credentialsOf('li');
    await deliver(service, 'DELETE_USER', { id });
    const first = await lastRevocation(service);
    expect(first).toMatchObject({ status: 'done', closedAgainAt: null });
    await editAccount('li', { prohibit_login: false });
    await byHand('PUT', 'Owners', 'wang');
    await editAccount('zhao', { admin: true });
    await byHand('DELETE', 'engineers', 'chen');

    async function review(expectedStatus = 2) {
      const { status, stdout } = await cli(['review', 'gitea', '--json'], { env });
      expect(status).toBe(expectedStatus);
      return JSON.parse(stdout)
        .findings.map(({ kind, username, accountId, group = '' }) =>
          `${kind} ${username} ${accountId} ${group}`.trim(),
        )
        .sort();
    }
    expect(await review()).toEqual([
      `extra-group wang ${ids.wang} Owners`,
      `extra-group zhao ${ids.zhao} ${ADMIN}`,
      `leaver li ${leaver.id}`,
      `missing-group chen ${ids.chen} engineers`,
      `orphan contractor ${orphan.id}`,
    ]);
    expect(await signIn()).toEqual(LET_IN);

    // The orphan is still open afterwards.
    expect(await cli(['review', 'gitea', '--apply'], { env })).toMatchObject({ status: 2 });
    await drained(service);
    expect(await signIn()).toEqual(LOCKED_OUT);
    const again = await lastRevocation(service);
    expect(again).toMatchObject({ status: 'done', account: 'li', at: first.at });
    expect(Date.parse(again.closedAgainAt)).toBeGreaterThan(Date.parse(first.at));
    expect(Date.parse(again.verifiedAt)).toBeGreaterThan(Date.parse(first.verifiedAt));

    for (const name of Object.keys(ids)) expect(await rightsOf(name)).toEqual(['engineers']);

    const asOrphan = await gitea.request(basic('contractor', PASSWORD), 'GET', '/user');
    expect(asOrphan.status).toBe(200);
    await editAccount('contractor', { prohibit_login: true });
    expect(await review(0)).toEqual([]);
  });
});

// Last, since Gitea keeps these settings.
describe('the Gitea example, with DISABLE_USERS_PAGE and EMAIL_DOMAIN_ALLOWLIST', () => {
  forWholeFile(() =>
    gitea.restartWith(`
[service]
EMAIL_DOMAIN_ALLOWLIST = example.com

[service.explore]
DISABLE_USERS_PAGE = true
`),
  );

  it('finds accounts, and takes no organization for one', async () => {
    const find = (query: object) => handlers[0].accounts.find(query, handlerContext());
    const { id } = await createAccount('li', { visibility: 'private' });
    expect(await find({ id: String(id) })).toMatchObject({ id, active: true, groups: [] });
    expect(await find({ username: 'LI' })).toMatchObject({ id, active: true, groups: [] });
    expect(await find({ username: 'acme' })).toBeUndefined();
  });

  it.each(['li@example.com', undefined, 'li@elsewhere.example'])(
    'locks a leaver whose email is %s, and sets them aside for a newcomer',
    async (email) => {
      const receiver = await startCompany();
      const id = await hire(receiver, 'li', { email });
      const old = await accountOf('li');
      await deliver(receiver, 'DELETE_USER', { id });
      expect(await accountOf('li')).toMatchObject({ prohibit_login: true });

      await hire(receiver, 'li');
      expect(await accountOf('li')).toMatchObject({
        email: 'li@example.com',
        prohibit_login: false,
      });
      expect(await accountOf(`leaver-${old.id}`)).toMatchObject({ prohibit_login: true });
    },
  );
});
