// Usage: npm run soak -- [--store sqlite3|builtin|postgres] [--events N] [--faults N] [--seed N]
//                        [--only FAULT] [--sabotage NAME]
// A made-up company lives on two replicas on loopback while faults strike. It ends by itself.
// Without flags, each sabotage follows, to show that the soak would have noticed it.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Calls } from './calls.js';
import { Company } from './company/company.js';
import { Life } from './company/life.js';
import { changeByHand } from './crm/by-hand.js';
import { Operator } from './crm/operator.js';
import { Reviews } from './crm/reviews.js';
import { Server } from './crm/server.js';
import { System } from './crm/system.js';
import { expectCleanReview, verifyRevocations, verifyTrail } from './crm/verify.js';
import { changedOn } from './episodes/changed-on.js';
import { massRemoval } from './episodes/mass-removal.js';
import { missingHandler } from './episodes/missing-handler.js';
import { replay } from './episodes/replay.js';
import { restore } from './episodes/restore.js';
import { faultsOf } from './faults.js';
import { FeedReader } from './feed-reader.js';
import { Fleet } from './fleet.js';
import { openStore } from './stores.js';
import { seeded, until } from './support.js';
import { letCrmCatchUp, settle, verifyRecords } from './verify.js';

/** The faults that take several steps, and send their own events between them. */
const EPISODES = {
  'missing-handler': missingHandler,
  'changed-on': changedOn,
  replay,
  'mass-removal': massRemoval,
  restore,
};

const defaults = {
  store: 'sqlite3',
  events: '4000',
  faults: '',
  seed: '1',
  only: '',
  sabotage: '',
};
const options = Object.entries(defaults).map(([name, value]) => [
  name,
  { type: 'string', default: value },
]);
const { values } = parseArgs({ options: Object.fromEntries(options) });
const [events, seed] = [values.events, values.seed].map(Number);

const folder = mkdtempSync(join(tmpdir(), 'oneaccess-soak-'));
const store = await openStore(values.store, folder);
const fleet = new Fleet(store, folder, values.sabotage, {
  // A review reads everyone who has ever worked here, so in a long run they come more rarely.
  ONEACCESS_REVIEW_EVERY: `${Math.max(Math.ceil(events / 1000), 5)}s`,
});
// A short run has a smaller company, so that each person still goes through a lot.
const company = new Company(fleet, seed, Math.min(Math.max(Math.ceil(events / 2400), 3), 12));
const system = new System(company, seeded(-seed));
const server = new Server(system, seeded(-seed - 1));
fleet.env.CRM_URL = await server.start();
const [life, feed, random] = [new Life(company), new FeedReader(fleet), seeded(seed)];
const operator = new Operator(fleet, company, system, join(folder, 'accounts.csv'));
const reviews = new Reviews(fleet, system);
const world = {
  ...{ fleet, store, company, feed, random, system, server, operator },
  calls: new Calls(join(folder, 'calls')),
  /** How many of the company's events `settle` has checked. */
  settled: 0,
  file: (name) => join(folder, name),
  anyReplica: () => fleet.replicas[random(fleet.replicas.length)],
  load: (count, teams) => feed.followDuring(life.live(count, teams)),
};
const FAULTS = faultsOf(world);
const kinds = [...Object.keys(FAULTS), ...Object.keys(EPISODES)];
const faults = Number(values.faults || kinds.length);

/** Each kind once, and then at random. */
function plan() {
  if (values.only && !kinds.includes(values.only)) throw new Error(`--only takes: ${kinds}`);
  // A restore copies the whole database, so it comes ever more rarely: after 16, 64, 256 faults.
  const isRestore = (index) => Number.isInteger(Math.log2(index) / 2);
  const common = kinds.filter((name) => name !== 'restore');
  return Array.from(
    { length: faults },
    (_, index) =>
      values.only || kinds[index] || (isRestore(index) ? 'restore' : common[random(common.length)]),
  );
}

async function strike(name, share) {
  if (EPISODES[name]) return EPISODES[name](world, share);
  const start = company.events.length + share / 4;
  const fault = until('the load', () => company.events.length >= start)
    // The fault then meets a review that is under way.
    .then(() => fleet.api('/handlers/crm/review', 'POST'))
    .then(FAULTS[name]);
  return Promise.all([world.load(share), fault]);
}

const startedAt = Date.now();
const elapsed = () => Math.round((Date.now() - startedAt) / 1000);
const struck = Object.fromEntries(kinds.map((name) => [name, 0]));

async function liveThroughFaults() {
  for (const organization of company.chart.all) await company.changeOrganization(organization, {});
  for (const [index, name] of plan().entries()) {
    const share = (events - company.events.length) / (faults - index);
    await letCrmCatchUp(world);
    changeByHand(world);
    await strike(name, Math.max(share, 200)).catch((error) => {
      throw new Error(`At fault ${index + 1}, ${name}: ${error.message}`);
    });
    struck[name] += 1;
    if (events >= 20_000)
      console.error(`${company.events.length} events, ${elapsed()} s, after ${name}`);
  }
  await world.load(events - company.events.length);
  await settle(world);
}

async function soak() {
  await fleet.startAll();
  await reviews.followDuring(liveThroughFaults());
  const leavers = await verifyRecords(world);
  const revocations = await verifyRevocations(world);
  const trail = await verifyTrail(world);
  await expectCleanReview(world);
  const crm = { accounts: system.accounts.length, ...system.counts, ...server.counts };
  const { mends, applied } = operator;
  console.log(
    JSON.stringify({
      ...{ store: values.store, seed, events: company.events.length, seconds: elapsed(), faults },
      ...{ struck, leavers, company: life.counts, crm, reviews: reviews.seen.size },
      ...{ revocations, trail, applied, mends },
    }),
  );
}

const interrupted = new Promise((_, reject) => {
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => reject(new Error(signal)));
  // Such as a check of the load that fails while the feed is being read.
  process.on('unhandledRejection', reject);
});
const failure = await Promise.race([soak(), interrupted]).then(
  () => undefined,
  (error) => error,
);
if (failure) console.error(`FAILED: ${failure.message.slice(0, 2000)}`);
await fleet.close();
await store.close();
rmSync(folder, { recursive: true, force: true });
if (failure) process.exit(1);
if (process.argv.length > 2) process.exit(0);
process.exit(spawnSync('npm run test:soak', { shell: true, stdio: 'inherit' }).status ?? 1);
