import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';

// After the run on Node 20 with sqlite3, `.ci/run` makes two repeats on Node 24, and names each in
// TEST_REPEAT. These lists name a suite by the start of its path below test/.

/** The repeat on PostgreSQL has every suite but these, so it has a new one. */
const NOT_ON_POSTGRES = [
  // The project's files, an example against another system, and what we do between two starts.
  'access/accounts/gitea',
  'architecture/',
  'install/',
  'operations/actions/lint-rule',
  'system/deaths',
  'types/',
  'upgrade/format-2-programs',
  // No database, or only SQLite.
  'access/accounts/check-accounts',
  'platform/common/http-request',
  'platform/database/drivers',
  'platform/database/scrub',
  'platform/database/slow-reads',
  'platform/database/sqlite-files',
  'platform/database/write-turn',
  'protocol/',
  'records/directory/person',
  'schemes/',
  'system/platform',
  'system/restore',
  'system/sqlite-files',
  // No SQL beyond what other suites run.
  'access/accounts/accounts.property',
  'access/accounts/defaults',
  'access/accounts/groups.property',
  'access/accounts/manual',
  'access/accounts/review-file',
  'access/handlers/accounts-provider',
  'access/handlers/faulty',
  'access/handlers/fit',
  'access/handlers/forwarding',
  'access/handlers/observables',
  'access/handlers/registration',
  'access/handlers/transitions',
  'access/leavers/manual',
  'intake/callback/keys',
  'intake/reconciliation/file-age',
  'intake/reconciliation/leavers.property',
  'operations/concerns/advice',
  'operations/concerns/alerts',
  'operations/concerns/robots',
  'operations/tables/',
  'platform/config/',
  'records/directory/model',
  'surfaces/cli/check',
  'surfaces/cli/exit',
  'surfaces/console/',
  'surfaces/server/in-host',
  'system/deadlines',
  'system/http',
  'system/nginx',
];

/** The repeat with the builtin SQLite driver, as in the image, has only these. */
const WITH_BUILTIN = [
  // What a driver can change: values, errors, locks, transactions and the database's files.
  'access/deliveries/after-commit',
  'access/handlers/before-commit',
  'access/leavers/ledger',
  'access/restore/command',
  'intake/callback/exactly-once',
  'intake/callback/request',
  'intake/callback/write-queue',
  'operations/retention/',
  'platform/database/',
  'records/directory/fields',
  'records/directory/look-ups',
  'records/directory/records',
  'records/directory/search',
  'surfaces/api/api',
  'system/faults',
  'system/platform',
  'system/restore',
  'system/sqlite-files',
  'upgrade/format-1',
  'upgrade/format-2.',
  'upgrade/format-3',
  'upgrade/format-4',
  // The SQL of the accounts and of the brake.
  'access/accounts/table',
  'access/leavers/mass-removal',
  // What a newer Node can change, and the repeat on PostgreSQL leaves out: ciphers, HTTP, loading
  // modules, and how a process ends.
  'access/handlers/faulty',
  'access/handlers/forwarding',
  'access/handlers/registration',
  'platform/common/http-request',
  'protocol/',
  'schemes/',
  'surfaces/cli/exit',
  'system/deadlines',
  'system/http',
];

// A suite that has moved would otherwise drop out of that repeat unseen.
const files = readdirSync(new URL('test', import.meta.url), { recursive: true });
for (const name of WITH_BUILTIN) {
  if (!files.some((file) => file.replaceAll('\\', '/').startsWith(name)))
    throw new Error(`WITH_BUILTIN in jest.config.js names ${name}, which test/ does not have`);
}

const LEFT_OUT = {
  postgres: `(${NOT_ON_POSTGRES.join('|')})`,
  builtin: `(?!${WITH_BUILTIN.join('|')})`,
};
const repeat = process.env.TEST_REPEAT;

export default {
  roots: ['<rootDir>/test'],
  testRegex: '\\.spec\\.ts$',
  testPathIgnorePatterns: repeat ? [`<rootDir>/test/${LEFT_OUT[repeat]}`] : [],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '<rootDir>/test/support/jest/transformer.js' },
  testEnvironment: '<rootDir>/test/support/jest/environment.js',
  testSequencer: '<rootDir>/test/support/jest/sequencer.js',
  moduleNameMapper: {
    // Examples import the package by name, as a user would.
    '^oneaccess-receiver$': '<rootDir>/src/index.ts',
    '^oneaccess-receiver/(protocol|testing)$': '<rootDir>/src/$1/index.ts',
    '^oneaccess-receiver/([a-z-]+)$': '<rootDir>/src/schemes/$1/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  // Suites often wait for a disk or a timeout. Jest's default, a worker fewer than there are cores,
  // would leave two cores idle for more than half of the time.
  maxWorkers: Math.min(availableParallelism() + 3, 8),
  testTimeout: 60_000,
  // A worker ends with about 1 GB to free, which takes longer than the 500 ms after which Jest
  // reports a leak.
  workerGracefulExitTimeout: 10_000,
};
