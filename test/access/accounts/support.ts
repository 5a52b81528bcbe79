import type { OneAccessOptions } from '../../../src/index.js';
import { sql } from '../../support/database.js';
import { drained, handlerFile } from '../../support/deliveries.js';
import { startMock } from '../../support/http.js';
import { type Receiver, startReceiver } from '../../support/receiver.js';
import { eventually } from '../../support/wait.js';

const same = (one: string, other: string) => one.toLowerCase() === other.toLowerCase();

/** A system in memory whose usernames ignore case. `madeFor` says whom each account was made for. */
export function fakeSystem({ deletes = false, keepsEmails = true } = {}) {
  const rows: any[] = [];
  /** The calls that may change something, such as `put li`. */
  const calls: string[] = [];
  let lastId = 0;
  const withId = (id) => rows.find((row) => row.id === id);
  const named = (username: string) => rows.find((row) => same(row.username, username));
  function add(username: string, fields = {}) {
    if (named(username)) throw new Error(`${username} is taken`);
    const email = keepsEmails && { email: `${username}@example.com` };
    rows.push({ id: (lastId += 1), username, active: true, ...email, ...fields });
    return rows.at(-1);
  }
  const accounts: any = {
    list: () => rows.map((row) => ({ ...row })),
    find({ id, username }) {
      const row = username ? named(username) : withId(id);
      return row && { ...row };
    },
    put(user, account) {
      calls.push(`put ${user.username}`);
      const username = accounts.usernameOf?.(user) ?? user.username;
      const row = account ? withId(account.id) : add(username, { madeFor: user.id });
      if ((named(username) ?? row) !== row) throw new Error(`${username} is taken`);
      const email = keepsEmails && { email: user.email };
      return {
        ...Object.assign(row, {
          username,
          active: true,
          mobile: user.mobile,
          putFor: user.id,
          ...email,
        }),
      };
    },
    close({ id, username }) {
      calls.push(`close ${username}`);
      if (deletes) rows.splice(rows.indexOf(withId(id)), 1);
      else withId(id).active = false;
    },
    setAside({ id, username }) {
      calls.push(`setAside ${username}`);
      withId(id).username = `left-${id}`;
    },
  };
  /** Each account as a line, such as `1 li open`. */
  const lines = () =>
    rows.map((row) => `${row.id} ${row.username} ${row.active ? 'open' : 'closed'}`);
  return { rows, calls, accounts, add, named, lines };
}

/** The same with groups. Someone is due the group named like their department, and one for their `title`. */
export function systemWithGroups(options = {}) {
  const system = fakeSystem(options);
  const { accounts, rows, calls } = system;
  const [{ find, list }, rowOf] = [accounts, ({ id }) => rows.find((row) => row.id === id)];
  const shown = (row) => row && { ...row, groups: [...(row.groups ?? [])] };
  const others = (account, group) =>
    (rowOf(account).groups ?? []).filter((one) => !same(one, group));
  Object.assign(accounts, {
    find: (query) => shown(find(query)),
    list: () => list().map(shown),
    groupsOf: ({ organizationIds, attributes }) =>
      [...organizationIds, attributes.title ?? []].flat(),
    join(account, group) {
      calls.push(`join ${account.username} ${group}`);
      rowOf(account).groups = [...others(account, group), group];
    },
    leave(account, group) {
      calls.push(`leave ${account.username} ${group}`);
      rowOf(account).groups = others(account, group);
    },
  });
  return {
    ...system,
    groupsOf: (username: string) => system.named(username).groups?.toSorted() ?? [],
  };
}

export type FakeSystem = ReturnType<typeof fakeSystem>;

/** The same behind HTTP, with a handler `file` through which a command reaches it. */
export async function startSystem(name: string, options = {}) {
  const system = fakeSystem(options);
  const origin = await startMock((body, { url }, response) =>
    response.end(JSON.stringify(system.accounts[url!.slice(1)](...JSON.parse(body)) ?? null)),
  );
  const file = handlerFile(`
    const call = (name) => async (...values) => {
      const body = JSON.stringify(values.slice(0, -1));
      return (await fetch('${origin}/' + name, { method: 'POST', body })).json();
    };
    const names = ['list', 'find', 'put', 'close', 'setAside'];
    const accounts = Object.fromEntries(names.map((name) => [name, call(name)]));
    export default [{ name: '${name}', accounts, ignore: ['admin'] }];`);
  return { ...system, file };
}

/** A receiver with the handler `crm`, which keeps the system's accounts. No attempt is retried by the clock. */
export async function keeping(system: FakeSystem, options: OneAccessOptions = {}, entry = {}) {
  const receiver = await startReceiver({
    handlers: [{ name: 'crm', accounts: system.accounts, ...entry }],
    retrySchedule: ['1h'],
    ...options,
  });
  return withShortcuts(receiver);
}

export function withShortcuts<Client extends Omit<Receiver, 'logs' | 'stop'>>(receiver: Client) {
  const { accept, api, list } = receiver;
  const ask = (action: string, body?: object) =>
    api(`/handlers/crm/${action}`, { method: 'POST', body });
  return {
    ...receiver,
    ask,
    /** The id is the username, unless the fields say otherwise. */
    hire: (id: string, fields: any = {}) => {
      const { username = id } = fields;
      return accept('UPDATE_USER', { id, username, email: `${username}@example.com`, ...fields });
    },
    change: (id: string, fields: object) => accept('UPDATE_USER', { id, ...fields }),
    remove: (id: string) => accept('DELETE_USER', { id }),
    idle: () => drained(receiver as any),
    /** Lets the seconds pass in which a change by hand is taken for a read that lags. */
    later: () =>
      sql(receiver.databaseUrl, "UPDATE oneaccess_links SET put_at = 0, saved_at = '2020-01-01'"),
    /** Their last one. */
    revocationOf: async (id: string) => (await list(`/leavers?userId=${id}`))[0].revocations[0],
  };
}

/** A database whose users came before any handler did. */
export async function directoryOf(prepare: (receiver) => Promise<unknown>, options = {}) {
  const receiver = withShortcuts(await startReceiver(options));
  await prepare(receiver);
  await receiver.stop();
  return { databaseUrl: receiver.databaseUrl, ...options };
}

export const IN_SALES = (user) => user.organizationId === 'sales';

/** Has the service review, and returns the report, or the error if there is none. */
export async function reviewed({ ask, api, logs }, body?: object) {
  const ends = () => logs.filter(({ msg }) => /^(Reviewed|Cannot review) the accounts/.test(msg));
  const before = ends().length;
  expect((await ask('review', body)).status).toBe(202);
  await eventually(() => expect(ends().length).toBeGreaterThan(before));
  return (await api('/handlers/crm/review')).body;
}
