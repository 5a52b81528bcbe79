import type { DatabaseLocation } from '../../../platform/config/parsers.js';
import { isCopy } from '../../../platform/database/copy-mark.js';
import { noteIn } from '../../../records/trail/note-in.js';
import { commandAsker } from '../perform.js';
import { readIfUsable } from '../with-reader.js';

/**
 * For a restore or a move that has changed nothing. Their entry belongs in the database that is live
 * afterwards, which is then the old one, if that takes it.
 */
export function notingRefusal(
  action: 'restore' | 'move',
  location: DatabaseLocation,
): (error: unknown) => Promise<never> {
  return async (error) => {
    if ((await readIfUsable(location, isCopy)) === false) {
      const entry = { ...commandAsker(), action, outcome: 'refused' } as const;
      await noteIn(location, entry).catch(() => undefined);
    }
    throw error;
  };
}
