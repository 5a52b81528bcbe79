// ESLint holds the direction of imports. This holds that each table has one owner.
import { readdirSync, readFileSync } from 'node:fs';
import { sep } from 'node:path';

const OWNERS = {
  database: ['migrations', 'notes'],
  directory: ['users', 'organizations', 'memberships'],
  journal: ['events', 'receipts', 'state'],
  refusals: ['refusals'],
  trail: ['trail'],
  leavers: ['leavers', 'revocations'],
  deliveries: ['deliveries', 'handlers', 'runs', 'leases', 'subscriptions'],
  accounts: ['links', 'reviews'],
  operators: ['operators'],
};

/** A join lives in the folder that may import the other. */
const JOINS = {
  'journal users': "The feed's username filter finds deleted users by their tombstones.",
  'refusals events': 'A refusal is made up for by a later event, which is worked out on reading.',
  'refusals users': 'A refused create names its user only by the username.',
  'refusals organizations': 'A refused create names its organization only by the code.',
  'leavers users':
    'Whether a leaver is back, or has an active namesake, is asked of the directory.',
  'leavers organizations': 'A mass removal is shown by organization.',
};

const ownerOf = (table: string) =>
  Object.keys(OWNERS).find((folder) => OWNERS[folder].includes(table));

const read = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => ({
      folder: path.split(sep)[1],
      text: readFileSync(`${folder}/${path}`, 'utf8'),
    }));

const found = (text: string, pattern: RegExp) => [...text.matchAll(pattern)];

// A group's module only lists its entities.
const sources = read('src').filter(({ folder }) => !folder?.endsWith('.module.ts'));

it('knows the owner of every table', () => {
  const tables = read('migrations').flatMap(({ text }) =>
    found(text, /CREATE TABLE oneaccess_(\w+)/g).map(([, table]) => table),
  );
  expect([...tables, 'migrations'].sort()).toEqual(Object.values(OWNERS).flat().sort());
});

it("lets no folder name another's table, but for the listed joins", () => {
  const entities = sources.flatMap(({ text }) =>
    found(text, /@Entity\('oneaccess_(\w+)'\)\s+export class (\w+)/g),
  );
  const crossings = sources.flatMap(({ folder, text }) => {
    const byName = found(text, /\boneaccess_([a-z_]+)/g).map(([, table]) => table);
    const byEntity = entities.filter(([, , name]) => text.includes(name)).map(([, table]) => table);
    // A record kind carries its entity.
    const byKind = /\b(kind|USERS|ORGANIZATIONS)\.entity\b/.test(text) ? ['users'] : [];
    return [...byName, ...byEntity, ...byKind]
      .filter((table) => ![folder, undefined].includes(ownerOf(table)))
      .map((table) => `${folder} ${table}`);
  });
  expect([...new Set(crossings)].sort()).toEqual(Object.keys(JOINS).sort());
});
