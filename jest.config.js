import { availableParallelism } from 'node:os';

/**
 * After the run on Node 20 with sqlite3, `.ci/run` repeats the suites twice on Node 24, and names each
 * repeat in TEST_REPEAT. A new suite is in both. List it here, by the start of its path below test/,
 * only if the repeat cannot change its result.
 */

/**
 * These check the project's files, the soak's own checks, an example against another system, or what
 * we do between two starts.
 */
const ONCE = [
  'accounts/gitea',
  'architecture/',
  'install/links',
  'system/deaths',
  'system/sabotage',
  'types/',
  'upgrade/format-2-programs',
  'upgrade/side-by-side',
];

const NOT_REPEATED = {
  // On PostgreSQL. These use no database, only SQLite, or no SQL beyond what other suites run.
  postgres: [
    ...ONCE,
    'callback/keys',
    'cli/check',
    'cli/exit',
    'cli/settings',
    'common/',
    'concerns/robots',
    'console/',
    'handlers/faulty',
    'handlers/fit',
    'handlers/observables',
    'handlers/registration',
    'handlers/transitions',
    'operation/drivers',
    'operation/scrub',
    'operation/sqlite-files',
    'protocol/',
    'schemes/',
    'system/deadlines',
    'system/http',
    'system/sqlite-files',
  ],
  // With the builtin SQLite driver, as in the image. These test rules on top of SQL that other suites
  // and the soak run too, and the other repeat has them on this Node.
  builtin: [
    ...ONCE,
    'concerns/alerts',
    'directory/model',
    'directory/order',
    'handlers/backfill',
    'handlers/forwarding',
    'handlers/lifecycle',
    'handlers/operations.property',
    'handlers/order',
    'handlers/queue.property',
    'handlers/rehire',
    'handlers/replicas',
    'leavers/manual',
    'leavers/mass-removal',
    'leavers/replay',
    'reconciliation/leavers.property',
    'reconciliation/reconcile',
    'reconciliation/sparing',
    'restore/afterwards',
    'restore/manual',
    'system/nginx',
    'tables/',
  ],
};

const repeat = process.env.TEST_REPEAT;

export default {
  roots: ['<rootDir>/test'],
  testRegex: '\\.spec\\.ts$',
  testPathIgnorePatterns: repeat
    ? NOT_REPEATED[repeat].map((path) => `<rootDir>/test/${path}`)
    : [],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['ts-jest', { useESM: true }] },
  moduleNameMapper: {
    // Examples import the package by name, as a user would.
    '^oneaccess-receiver$': '<rootDir>/src/index.ts',
    '^oneaccess-receiver/(protocol|testing)$': '<rootDir>/src/$1/index.ts',
    '^oneaccess-receiver/([a-z-]+)$': '<rootDir>/src/schemes/$1/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  // Suites often wait for a disk or a timeout. Jest's default, a worker fewer than there are cores,
  // would leave two cores idle for more than half of the time.
  maxWorkers: Math.min(availableParallelism() + 2, 8),
  testTimeout: 60_000,
  // A worker ends with about 1 GB to free, which takes longer than the 500 ms after which Jest
  // reports a leak.
  workerGracefulExitTimeout: 10_000,
};
