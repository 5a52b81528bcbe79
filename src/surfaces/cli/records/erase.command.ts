import { Eraser, type Erasure } from '../../../operations/retention/eraser.js';
import { counted, printable, shellWord } from '../../../platform/common/text.js';
import { withReceiver } from '../with-receiver.js';

export async function run(ids: string[], { json }: { json?: boolean }): Promise<number> {
  let status = 0;
  const reportRefusal = (id: string, reason: string): void => {
    console.error(ids.length > 1 ? printable(`Not erased: ${id}. ${reason}`) : reason);
    status = 1;
  };
  const erasures = await withReceiver((receiver) =>
    receiver.get(Eraser).eraseEach(ids, reportRefusal),
  );
  const erased = new Set(erasures.map(({ id }) => id));
  for (const { name, ...erasure } of erasures) {
    erasure.namesakes = erasure.namesakes.filter(({ id }) => !erased.has(id));
    console.log(json ? JSON.stringify(erasure) : linesOf(erasure, name).map(printable).join('\n'));
  }
  return status;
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
