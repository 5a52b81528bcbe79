// The handler that keeps the accounts in system.js. It obeys the same files as the plain handlers.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { dueGroups, isDueAccount } from './rules.js';

async function call(name, values, { signal }) {
  while (existsSync('stall')) await sleep(50, undefined, { signal });
  // Not by fetch, which would take as much of the processor as the receiver does.
  const sent = request(`${process.env.CRM_URL}/${name}`, { method: 'POST', signal });
  const [response] = await once(sent.end(JSON.stringify(values)), 'response');
  const body = await text(response);
  if (response.statusCode !== 200) throw new Error(body);
  if (existsSync('fail')) throw new Error('After its effect');
  return JSON.parse(body);
}

async function pathOf({ organizationId }, { directory }) {
  const department = await directory.getOrganization(organizationId);
  return [await directory.getOrganization(department.parentId), department];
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
    put({ id: userId, username, email, attributes: { employeeNo, n } }, account, context) {
      return call('put', { id: account?.id, userId, employeeNo, username, email, n }, context);
    },
    wants: async (user, context) =>
      isDueAccount(user.attributes.title, await pathOf(user, context)),
    groupsOf: async (user, context) =>
      dueGroups(user.attributes.title, await pathOf(user, context)),
    join: ({ id }, group, context) => call('join', { id, group }, context),
    leave: ({ id }, group, context) => call('leave', { id, group }, context),
    close: ({ id }, context) => call('close', { id }, context),
    setAside: ({ id }, context) => call('setAside', { id }, context),
  },
};
