import { ERASE_USER } from '../../../operations/actions/record.actions.js';
import {
  ErasableReader,
  type ErasableRecord,
} from '../../../operations/retention/erasable.reader.js';
import type { Erasure } from '../../../operations/retention/eraser.js';
import { counted, printable, shellWord } from '../../../platform/common/text.js';
import { performEach } from '../perform.js';
import { withReceiver } from '../with-receiver.js';

export async function run(
  ids: string[],
  { all, json }: { all?: boolean; json?: boolean },
): Promise<number> {
  return withReceiver(async (receiver) => {
    // First, since an erasure takes away what they are found by.
    const records = await receiver.get(ErasableReader).recordsOf(ids);
    const theirs = records.filter(({ isSamePerson }) => all && isSamePerson).map(({ id }) => id);
    const chosen = new Set([...ids, ...theirs]);
    const inputs = [...chosen].map((id) => ({ id }));
    const erasures = await performEach(receiver, ERASE_USER, inputs, ({ id }, { message }) =>
      console.error(inputs.length > 1 ? printable(`Not erased: ${id}. ${message}`) : message),
    );
    for (const { name, ...erasure } of erasures)
      console.log(json ? JSON.stringify(erasure) : printable(describe(erasure, name)));
    for (const other of records.filter(({ id }) => !chosen.has(id)))
      console[json ? 'error' : 'log'](printable(offer(other)));
    return erasures.length < inputs.length ? 1 : 0;
  });
}

function describe({ id, events, refusals }: Erasure, name: string | null): string {
  return `Erased ${id}${name ? `, ${name}` : ''}, from ${counted(events, 'event')} and ${counted(refusals, 'refusal')}. Backups, logs and handlers' copies still have the data: clear those yourself.`;
}

function offer({ id, name, createdAt, isSamePerson }: ErasableRecord): string {
  const record = `The record of ${name} that was made at ${createdAt}`;
  const command = `run: erase ${shellWord(id)}`;
  return isSamePerson
    ? `${record} is of the same person. To erase it too, ${command}`
    : `${record} had the same username. If it is of the same person, ${command}`;
}
