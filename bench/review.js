import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { resolve } from 'node:path';
import { OneAccessSender } from 'oneaccess-receiver/protocol';
import { besideCallbacks, KEYS, median } from './load.js';
import { directoryOf } from './scale.js';
import { DRIVERS, MAIN, run, sql, startOurs, until } from './servers.js';
import { printTable } from './table.js';

const ONEACCESS_HANDLERS = resolve('bench/review.handlers.js');
const SIZE = 100_000;
const ROUNDS = 3;
const PAGE = 100;
const OF_EACH_KIND = 10;
const KINDS = [
  'leaver',
  'conflict',
  'orphan',
  'unwanted',
  'missing',
  'locked',
  'extra-group',
  'missing-group',
];

/** Puts the 256 departments at the fourth level of a tree, under `staff`. */
async function deepenTree(url) {
  const server = await startOurs(url);
  const sender = new OneAccessSender({ url: `http://127.0.0.1:${server.port}/callback`, ...KEYS });
  const parents = { company: undefined, staff: 'company', root: 'staff', contractors: 'company' };
  for (const [id, parentId] of Object.entries(parents)) {
    const { code } = await sender.send('UPDATE_ORGANIZATION', { id, name: id, parentId });
    assert.equal(code, '200');
  }
  await server.stop();
}

/** A directory in which each user has an account, linked or matching, but for a few findings of each kind. */
async function directoryWithAccounts(areLinked) {
  const { url } = await directoryOf(SIZE);
  await deepenTree(url);
  // The handler comes only now, or it would be owed everyone beneath the new parents.
  await (await startOurs(url, { ONEACCESS_HANDLERS })).stop();
  const all = await sql(
    url,
    'SELECT rowid AS id, username, name, email, organization_id FROM oneaccess_users',
  );
  const accounts = all.map(({ organization_id, ...account }) => ({
    ...account,
    active: true,
    groups: ['staff', organization_id, `site-${account.username.at(-1)}`],
  }));
  const chosen = Object.fromEntries(
    KINDS.map((kind, index) => [
      kind,
      accounts.filter(({ id }) => id % (SIZE / OF_EACH_KIND) === 100 + index),
    ]),
  );
  // An orphan is added beside its user's own account.
  chosen.orphan = chosen.orphan.map(({ id }) => ({
    id: -id,
    username: `old${id}`,
    active: true,
    groups: [],
  }));
  for (const account of chosen.conflict) account.email = 'another@example.com';
  for (const account of chosen['extra-group']) account.groups.push('admins');
  for (const account of chosen['missing-group']) account.groups.pop();
  for (const account of chosen.locked) account.active = false;
  const rowsOf = (...kinds) => kinds.flatMap((kind) => chosen[kind].map(({ id }) => id)).join();
  await sql(
    url,
    `INSERT INTO oneaccess_links (user_id, handler, account_id, has_numeric_id, username, closed_by_us, saved_at)
     SELECT id, 'crm', rowid, TRUE, username, FALSE, created_at FROM oneaccess_users
     WHERE rowid ${areLinked ? `NOT IN (${rowsOf('missing', 'conflict')})` : `IN (${rowsOf('locked')})`}`,
    `UPDATE oneaccess_users SET disabled = TRUE WHERE rowid IN (${rowsOf('leaver')})`,
    `UPDATE oneaccess_users SET organization_id = 'contractors' WHERE rowid IN (${rowsOf('unwanted')})`,
  );
  return {
    url,
    accounts: [...accounts.filter((one) => !chosen.missing.includes(one)), ...chosen.orphan],
    expected: KINDS.flatMap((kind) => chosen[kind].map(({ username }) => `${kind} ${username}`)),
  };
}

async function systemWith(accounts) {
  const server = createServer(({ url }, response) => {
    const first = PAGE * url.slice(1);
    response.end(JSON.stringify(accounts.slice(first, first + PAGE)));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

const WAYS = {
  async route({ api, output, peakSoFar }) {
    const logged = output().length;
    await api('/handlers/crm/review', 'POST');
    await until(() => /Reviewed the accounts|Cannot review/.test(output().slice(logged)));
    const report = await api('/handlers/crm/review');
    assert.equal(report.error, null);
    return { peak: peakSoFar(), report };
  },
  async command(_, settings) {
    // It exits with 2 when findings are open.
    const { ended, output } = run([MAIN, 'review', 'crm', '--json'], settings, 2);
    return { peak: await ended, report: JSON.parse(output()) };
  },
};

async function rowsFor(areLinked) {
  const { url, accounts, expected } = await directoryWithAccounts(areLinked);
  const SYSTEM_URL = await systemWith(accounts);
  const rows = [];
  for (const driver of DRIVERS) {
    const settings = {
      DATABASE_URL: url,
      SYSTEM_URL,
      ONEACCESS_HANDLERS,
      ONEACCESS_REVIEW_EVERY: 'off',
      ONEACCESS_SQLITE_DRIVER: driver,
    };
    for (const [way, work] of Object.entries(WAYS)) {
      const server = await startOurs(url, settings);
      const rounds = [];
      for (let round = 0; round < ROUNDS; round += 1)
        rounds.push(await besideCallbacks(server.port, () => work(server, settings)));
      await server.stop();
      for (const { report } of rounds.map(({ result }) => result)) {
        const found = report.findings.map(({ kind, username }) => `${kind} ${username}`);
        assert.deepEqual(found.toSorted(), expected.toSorted());
        assert.equal(report.accounts, accounts.length);
      }
      rows.push({
        accounts: areLinked ? 'linked' : 'first day',
        driver,
        by: way,
        seconds: median(rounds.map(({ seconds }) => seconds)),
        'peak MB': Math.max(...rounds.map(({ result }) => result.peak)),
        'slowest callback, ms': Math.max(...rounds.map(({ slowest }) => slowest)),
      });
    }
  }
  return rows;
}

export async function review() {
  const rows = [...(await rowsFor(true)), ...(await rowsFor(false))];
  printTable(
    `A review of ${SIZE.toLocaleString('en')} accounts with three groups each, ${ROUNDS} times.`,
    rows,
  );
}
