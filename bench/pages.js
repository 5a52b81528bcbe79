import assert from 'node:assert/strict';
import { median } from './load.js';
import { printTable } from './table.js';

const SIZES = [10_000, 1_000_000];
const ROUNDS = 110;

/**
 * Times pages of a small list and of a large one, in turns.
 *
 * @param listOf Starts a `server` whose list has that size.
 * @param queries By name, what makes the query from that result, and how many items its page has.
 */
export async function pageTimes(title, path, listOf, queries) {
  const lists = [];
  for (const size of SIZES) lists.push(await listOf(size));
  const rows = [];
  for (const [name, [queryOf, count]] of Object.entries(queries)) {
    const times = lists.map(() => []);
    for (let round = 0; round < ROUNDS; round += 1) {
      for (const [index, list] of lists.entries()) {
        const startedAt = performance.now();
        const { items } = await list.server.api(`${path}?${queryOf(list)}`);
        times[index].push(performance.now() - startedAt);
        assert.equal(items.length, count);
      }
    }
    const figures = SIZES.map((size, index) => [
      `${size.toLocaleString('en')} entries`,
      median(times[index]),
    ]);
    rows.push({ 'page, ms': name, ...Object.fromEntries(figures) });
  }
  for (const { server } of lists) await server.stop();
  printTable(title, rows);
}
