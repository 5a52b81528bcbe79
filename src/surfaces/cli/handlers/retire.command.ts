import { RETIRE_HANDLER } from '../../../operations/actions/handler.actions.js';
import { counted, printable } from '../../../platform/common/text.js';
import { act } from '../perform.js';

export async function run(name: string, { json }: { json?: boolean }): Promise<number> {
  const retirement = await act(RETIRE_HANDLER, { name });
  const line = `Retired ${name}, and skipped ${counted(retirement.skipped, 'delivery', 'deliveries')}.`;
  console.log(json ? JSON.stringify(retirement) : printable(line));
  return 0;
}
