import { RESUME_HANDLER } from '../../../operations/actions/handler.actions.js';
import { act } from '../perform.js';
import { describeHandler } from './handler-text.js';

export async function run(name: string, { json }: { json?: boolean }): Promise<number> {
  const handler = await act(RESUME_HANDLER, { name });
  console.log(json ? JSON.stringify(handler) : describeHandler(handler));
  return 0;
}
