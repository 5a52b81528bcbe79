import { ADD_OPERATOR } from '../../../operations/actions/operator.actions.js';
import { perform } from '../perform.js';
import { withReceiver } from '../with-receiver.js';

interface Flags {
  role: string;
  user?: string;
  json?: boolean;
}

export async function run(name: string, { role, user, json }: Flags): Promise<number> {
  const added = await withReceiver(
    (receiver) => perform(receiver, ADD_OPERATOR, { name, role, user }),
    { mayCreate: true },
  );
  const text = `Added ${name} with the role ${role}. Their token is shown only now:\n\n  ${added.token}\n`;
  console.log(json ? JSON.stringify(added) : text);
  return 0;
}
