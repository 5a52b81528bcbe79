import { printable } from '../../common/text.js';
import { Eraser } from '../../retention/eraser.js';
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
  for (const erasure of erasures) {
    const line = `Erased ${erasure.id}, with ${erasure.events} events and ${erasure.refusals} refusals. Backups, logs and handlers' copies are yours to clear.`;
    console.log(json ? JSON.stringify(erasure) : printable(line));
  }
  return status;
}
