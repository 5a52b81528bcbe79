import { foldKey } from '../../records/directory/rows.js';
import { advise } from './advice.js';
import type { AnyFinding } from './report.interface.js';

type Named = Pick<AnyFinding, 'username' | 'code' | 'name'>;

/**
 * A missed rename looks like a leaver and a newcomer. This marks each seeming leaver who resembles
 * a seeming newcomer: by the same name, or by a key that is the same once it is folded.
 */
export function markLikelyRenames(leavers: AnyFinding[], newcomers: readonly Named[]): void {
  if (leavers.length === 0) return;
  const keysByTrait = new Map<string, string[]>();
  for (const newcomer of newcomers) {
    for (const trait of traitsOf(newcomer)) {
      // One of two is sure to differ from a leaver's own key.
      keysByTrait.set(trait, [keyOf(newcomer), ...(keysByTrait.get(trait) ?? []).slice(0, 1)]);
    }
  }
  for (const leaver of leavers) {
    const renamedTo = traitsOf(leaver)
      .flatMap((trait) => keysByTrait.get(trait) ?? [])
      .find((key) => key !== keyOf(leaver));
    if (renamedTo && !leaver.renamedTo)
      Object.assign(leaver, { renamedTo, ...advise({ code: 'renamed' }) });
  }
}

function keyOf({ username, code }: Named): string {
  return username ?? code ?? '';
}

function traitsOf(record: Named): string[] {
  const key = `key ${foldKey(keyOf(record))}`;
  return record.name ? [key, `name ${record.name}`] : [key];
}
