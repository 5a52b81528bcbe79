// The handler that keeps the accounts in system.js. It obeys the same files as the plain handlers.
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

async function call(name, values, { signal }) {
  while (existsSync('stall')) await sleep(50, undefined, { signal });
  const request = { method: 'POST', body: JSON.stringify(values), signal };
  const response = await fetch(`${process.env.CRM_URL}/${name}`, request);
  const body = await response.text();
  if (!response.ok) throw new Error(body);
  if (existsSync('fail')) throw new Error('After its effect');
  return JSON.parse(body);
}

export const crm = {
  name: 'crm',
  concurrency: 8,
  accounts: {
    async *list(context) {
      for (let from = 0, page; (page = await call('list', { from }, context)).length > 0;) {
        from += page.length;
        yield* page;
      }
    },
    find: (query, context) => call('find', query, context),
    put({ id: userId, username, email, organizationId, attributes: { n } }, account, context) {
      return call('put', { id: account?.id, userId, username, email, organizationId, n }, context);
    },
    close: ({ id }, context) => call('close', { id }, context),
    setAside: ({ id }, context) => call('setAside', { id }, context),
  },
};
