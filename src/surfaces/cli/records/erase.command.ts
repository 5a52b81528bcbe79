import { ERASE_USER } from '../../../operations/actions/record.actions.js';
import type { Erasure } from '../../../operations/retention/eraser.js';
import { counted, printable, shellWord } from '../../../platform/common/text.js';
import { performEach } from '../perform.js';
import { withReceiver } from '../with-receiver.js';

export async function run(ids: string[], { json }: { json?: boolean }): Promise<number> {
  const inputs = [...new Set(ids)].map((id) => ({ id }));
  const erasures = await withReceiver((receiver) =>
    performEach(receiver, ERASE_USER, inputs, ({ id }, { message }) =>
      console.error(ids.length > 1 ? printable(`Not erased: ${id}. ${message}`) : message),
    ),
  );
  const erased = new Set(erasures.map(({ id }) => id));
  for (const { name, ...erasure } of erasures) {
    erasure.namesakes = erasure.namesakes.filter(({ id }) => !erased.has(id));
    console.log(json ? JSON.stringify(erasure) : linesOf(erasure, name).map(printable).join('\n'));
  }
  return erasures.length < inputs.length ? 1 : 0;
}

function linesOf({ id, events, refusals, namesakes }: Erasure, name: string | null): string[] {
  return [
    `Erased ${id}${name ? `, ${name}` : ''}, from ${counted(events, 'event')} and ${counted(refusals, 'refusal')}. Backups, logs and handlers' copies still have the data: clear those yourself.`,
    ...namesakes.map(
      (other) =>
        `  Another record with that username was deleted at ${other.deletedAt}. If it is the same person, run: erase ${shellWord(other.id)}`,
    ),
  ];
}
