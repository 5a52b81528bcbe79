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
  'access/accounts/gitea',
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
    'intake/callback/keys',
    'surfaces/cli/check',
    'surfaces/cli/exit',
    'platform/config/settings',
    'platform/common/',
    'operations/concerns/robots',
    'surfaces/console/',
    'access/handlers/faulty',
    'access/handlers/fit',
    'access/handlers/observables',
    'access/handlers/registration',
    'access/handlers/transitions',
    'platform/database/drivers',
    'platform/database/scrub',
    'platform/database/sqlite-files',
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
    'operations/concerns/alerts',
    'records/directory/model',
    'records/directory/order',
    'access/deliveries/backfill',
    'access/handlers/forwarding',
    'access/handlers/lifecycle',
    'access/deliveries/operations.property',
    'access/deliveries/order',
    'access/deliveries/queue.property',
    'access/deliveries/rehire',
    'access/deliveries/replicas',
    'access/leavers/manual',
    'access/leavers/mass-removal',
    'access/leavers/replay',
    'intake/reconciliation/leavers.property',
    'intake/reconciliation/reconcile',
    'intake/reconciliation/sparing',
    'access/restore/afterwards',
    'access/restore/manual',
    'system/nginx',
    'operations/tables/',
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
