import { fakeSystem, withShortcuts } from '../../access/accounts/support.js';
import { handlerFile } from '../../support/deliveries.js';
import { startMock } from '../../support/http.js';
import { startService } from '../../support/service.js';

/**
 * The built service, with a fake system of this process behind the handler `crm`, and a plain
 * handler `mail`. A contractor is not due an account.
 */
export async function serviceWithSystem(
  system = fakeSystem(),
  settings: Record<string, string> = { ONEACCESS_RETRY_SCHEDULE: '1h' },
) {
  const url = await startMock(async (sent, _, response) => {
    const { call, values } = JSON.parse(sent);
    try {
      response.end(JSON.stringify({ result: await system.accounts[call](...values) }));
    } catch (error: any) {
      response.end(JSON.stringify({ error: error.message }));
    }
  });
  const service = await startService({
    ...settings,
    ONEACCESS_HANDLERS: handlerFile(`
      async function ask(call, ...values) {
        const body = JSON.stringify({ call, values });
        const { result, error } = await (await fetch('${url}', { method: 'POST', body })).json();
        if (error) throw new Error(error);
        return result;
      }
      export default [
        {
          name: 'crm',
          accounts: {
            list: () => ask('list'),
            find: (query) => ask('find', query),
            put: (user, account) => ask('put', user, account),
            close: (account) => ask('close', account),
            wants: (user) => user.attributes.title !== 'Contractor',
            ...(${'groupsOf' in system.accounts} && {
              groupsOf: (user) => ask('groupsOf', user),
              join: (account, group) => ask('join', account, group),
              leave: (account, group) => ask('leave', account, group),
            }),
          },
        },
        {
          name: 'mail',
          on: '*',
          handle: ({ source, record }) => console.log('Mail: ' + source + ' ' + record?.username),
        },
      ];`),
  });
  return { system, service: withShortcuts(service as any) };
}
