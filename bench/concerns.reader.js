// Prints the kinds of the concerns in DATABASE_URL, and the median time of working them out.
import { withReceiver } from '../dist/src/surfaces/cli/with-receiver.js';
import { ConcernReader } from '../dist/src/operations/concerns/concern.reader.js';
import { median } from './load.js';

await withReceiver(async (receiver) => {
  const reader = receiver.get(ConcernReader);
  const times = [];
  for (let round = 0; round < 101; round += 1) {
    const startedAt = performance.now();
    await reader.list();
    times.push(performance.now() - startedAt);
  }
  const kinds = [...new Set((await reader.list()).map(({ kind }) => kind))];
  console.log(JSON.stringify({ kinds, ms: median(times) }));
});
