import type { ReplayStore } from './replay-store.interface.js';

/** Remembers the latest `capacity` signatures that this process accepted. */
export class MemoryReplayStore implements ReplayStore {
  private readonly ids = new Set<string>();
  // One live iterator: a fresh one would walk past every deleted entry on each eviction.
  private readonly oldestFirst = this.ids.values();

  constructor(private readonly capacity = 100_000) {
    if (!Number.isInteger(capacity) || capacity < 1) {
      throw new TypeError('The capacity of a MemoryReplayStore must be a positive integer.');
    }
  }

  claim(id: string): boolean {
    if (this.ids.has(id)) return false;
    this.ids.add(id);
    if (this.ids.size > this.capacity) this.ids.delete(this.oldestFirst.next().value as string);
    return true;
  }
}
