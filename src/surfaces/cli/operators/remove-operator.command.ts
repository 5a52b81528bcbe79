import { REMOVE_OPERATOR } from '../../../operations/actions/operator.actions.js';
import { act } from '../perform.js';

export async function run(name: string, { json }: { json?: boolean }): Promise<number> {
  await act(REMOVE_OPERATOR, { name });
  console.log(json ? JSON.stringify({ name }) : `Removed ${name}. Their token no longer works.`);
  return 0;
}
