import { createRequire } from 'node:module';

const { default: Sequencer } = createRequire(import.meta.url)('@jest/test-sequencer');

/** The files that take longest, mostly by waiting, longest first. */
const LONGEST = [
  'system/soak',
  'system/postgres',
  'system/deadlines',
  'deliveries/queue.property',
  'accounts/gitea',
  'system/faults',
  'system/deaths',
  'system/http',
  'system/nginx',
  'database/move',
  'console/outage',
  'deliveries/operations.property',
  'accounts/defaults',
  'reconciliation/reconcile',
  'common/clock',
  'concerns/alerts',
  'callback/exactly-once',
];

function rank({ path }) {
  const index = LONGEST.findIndex((name) => path.includes(`/${name}.`));
  return index < 0 ? LONGEST.length : index;
}

/**
 * On a new machine Jest goes by the size of a file. The soak, which is a few lines, would then start
 * last, and run for minutes with the other workers idle.
 */
export default class extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((left, right) => rank(left) - rank(right));
  }
}
