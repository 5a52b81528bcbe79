// Usage: npm run soak -- [--store sqlite3|builtin|postgres] [--events N] [--faults N] [--seed N]
// A made-up company lives on two replicas on loopback while faults strike. It ends by itself.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Company } from './company.js';
import { faultsOf } from './faults.js';
import { FeedReader } from './feed-reader.js';
import { Fleet } from './fleet.js';
import { openStore } from './stores.js';
import { seeded, until } from './support.js';
import { verify } from './verify.js';

const defaults = { store: 'sqlite3', events: '5000', faults: '14', seed: '1', sabotage: '' };
const options = Object.entries(defaults).map(([name, value]) => [
  name,
  { type: 'string', default: value },
]);
const { values } = parseArgs({ options: Object.fromEntries(options) });
const [events, faults, seed] = [values.events, values.faults, values.seed].map(Number);

const folder = mkdtempSync(join(tmpdir(), 'oneaccess-soak-'));
const store = await openStore(values.store, folder);
const fleet = new Fleet(store, folder, values.sabotage);

async function soak() {
  const startedAt = Date.now();
  await fleet.start();
  const [company, feed, random] = [
    new Company(fleet, seed, events),
    new FeedReader(fleet),
    seeded(seed),
  ];
  const kinds = Object.entries(faultsOf(fleet, store, random));
  const struck = Object.fromEntries(kinds.map(([name]) => [name, 0]));

  // Load and faults keep pace with each other, so that every fault meets load.
  async function strike() {
    for (let index = 0; index < faults; index += 1) {
      const mark = (place) => Math.floor((events * place) / (faults + 1));
      company.limit = mark(index + 2);
      await until('the load', () => company.issued >= mark(index + 0.5));
      const [name, fault] = kinds[index < kinds.length ? index : random(kinds.length)];
      await fault();
      await fleet.whole();
      struck[name] += 1;
      if (index % 25 === 24) console.error(`${company.issued} events, ${index + 1} faults`);
    }
    company.limit = events;
  }
  await Promise.all([
    Promise.all([company.live(), strike()]).then(() => feed.finish()),
    feed.follow(),
  ]);
  const users = await verify(fleet, company, feed);
  const seconds = Math.round((Date.now() - startedAt) / 1000);
  console.log(
    JSON.stringify({
      store: values.store,
      seed,
      events,
      faults,
      seconds,
      users,
      ...company.counts,
      struck,
    }),
  );
}

const interrupted = new Promise((_, reject) => {
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => reject(new Error(signal)));
});
const failure = await Promise.race([soak(), interrupted]).catch((error) => error);
if (failure) console.error(`FAILED: ${failure.message.slice(0, 2000)}`);
await fleet.stop();
await store.close();
rmSync(folder, { recursive: true, force: true });
process.exit(failure ? 1 : 0);
