import { setTimeout as sleep } from 'node:timers/promises';

const LIMIT_MS = 300_000;

/** Gives whole numbers below a limit, the same ones for the same seed. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 2_654_435_761);
  return (limit) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/** Every wait of the soak goes through here, which is what bounds it. */
export async function until(what, check, { everyMs = 25 } = {}) {
  for (const deadline = Date.now() + LIMIT_MS; Date.now() < deadline; await sleep(everyMs)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** Does something to each item, so many at once. */
export async function each(items, atOnce, action) {
  const left = [...items];
  const work = async () => {
    while (left.length > 0) await action(left.pop());
  };
  await Promise.all(Array.from({ length: atOnce }, work));
}

export async function toArray(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export function countIn(counts, key, more = 1) {
  if (more > 0) counts[key] = (counts[key] ?? 0) + more;
}
