import { execFile } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { Ajv } from 'ajv';
import { DeliveriesApiController } from '../../../src/surfaces/api/deliveries/deliveries.controller.js';
import { OPERATION } from '../../../src/surfaces/api/openapi/operation.decorator.js';
import { fakeSystem } from '../../access/accounts/support.js';
import { scratchFolder } from '../../support/cleanup.js';
import { SECRETS } from '../../support/client.js';
import { failed } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { startTenant } from '../../support/tenant.js';
import { eventually } from '../../support/wait.js';

const RELEASED = resolve('test/fixtures/format-2/openapi.json');

const BODIES = {
  push: { users: ['x'] },
  link: { user: 'unskilled', accountId: 1, force: true },
  review: {},
};

/** A receiver that has something in each of its lists, and its document. */
async function busyReceiver() {
  const handle = () => Promise.reject(new Error('down'));
  const system = fakeSystem();
  system.add('stranger');
  const receiver = await startReceiver({
    handlers: [
      { name: 'a', on: 'DELETE_USER', handle },
      { name: 'crm', accounts: system.accounts },
      { name: 'b', on: 'CREATE_GROUP', newType: true, phase: 'before-commit', handle() {} },
    ],
    retrySchedule: '1ms',
    leaverLimit: '1/1h',
    ...(await startTenant(['y'], ['HQ'])).options,
  });
  await receiver.accept('UPDATE_ORGANIZATION', { id: 'root', name: 'Root' });
  await receiver.accept('UPDATE_ORGANIZATION', { id: 'x', name: 'X', parentId: 'root' });
  await receiver.accept('UPDATE_USER', { id: 'x', username: 'x', skills: ['Go'] });
  await receiver.accept('UPDATE_USER', { id: 'x', name: 'X' });
  await receiver.accept('UPDATE_USER', { id: 'unskilled', username: 'unskilled' });
  await receiver.accept('CREATE_GROUP', { name: 'G' });
  await receiver.accept('UPDATE_USER', { id: 'held', username: 'li' });
  await receiver.accept('UPDATE_ORGANIZATION', { id: 'closed', name: 'Closed' });
  await receiver.accept('DELETE_ORGANIZATION', { id: 'closed' });
  await receiver.accept('DELETE_USER', { id: 'gone' });
  await receiver.accept('DELETE_USER', { id: 'held' });
  await receiver.send('UPDATE_USER', { id: 'gone' });
  await receiver.senderWith({ token: 'wrong' }).send('CHECK_URL', 'x');
  await failed(receiver);
  await receiver.api('/handlers/crm/review', { method: 'POST' });
  await eventually(async () =>
    expect((await receiver.api('/handlers/crm/review')).status).toBe(200),
  );
  await receiver.api('/reconciliation', { method: 'POST' });
  await receiver.api('/handlers/a/backfill', { method: 'POST' });
  await receiver.api('/handlers/a/backfill?leavers=true', { method: 'POST' });
  const document: any = await (await fetch(`${receiver.origin}/docs-json`)).json();
  return { ...receiver, document };
}

const operationsOf = ({ paths }: any) =>
  Object.entries<any>(paths).flatMap(([path, methods]) =>
    Object.entries<any>(methods).map(([method, operation]) => ({ ...operation, path, method })),
  );

const ajv = new Ajv({ keywords: ['components', 'example'], validateFormats: false });

function faultsIn(body: unknown, response: any, { components }: any) {
  const validate = ajv.compile({ ...response.content['application/json'].schema, components });
  validate(body);
  return validate.errors;
}

it('answers every route as its OpenAPI document says, when it succeeds and when it fails', async () => {
  const { api, document } = await busyReceiver();
  // Closed, so that a field which the document lacks is a failure too.
  for (const schema of Object.values<any>(document.components.schemas))
    schema.additionalProperties ??= false;
  const statuses = new Set<number>();
  const operations = operationsOf(document).sort((a, b) => a.method.localeCompare(b.method));
  for (const { path, method, responses } of operations) {
    // An empty schema would allow any answer.
    expect([path, JSON.stringify(responses).includes('"schema":{}')]).toEqual([path, false]);
    // A file has no schema. Its own test reads it.
    if (responses[200]?.content['application/octet-stream']) continue;
    const action = path.split('/').at(-1);
    const name = action in BODIES ? 'crm' : 'a';
    const id = ['deletion', 'erasable'].includes(action) ? 'held' : 'x';
    const address = path.replace('/api/v1', '').replace('{id}', id).replace('{name}', name);
    const ask = async (query: string, token: string) => {
      const { status, body } = await api(address + query, {
        method: method.toUpperCase(),
        token,
        body: method === 'post' ? BODIES[action] : undefined,
      });
      const faults = faultsIn(body, responses[status] ?? responses.default, document);
      expect([path, status, faults]).toEqual([path, status, null]);
      statuses.add(status);
      return { status, body };
    };
    const { status, body } = await ask('', SECRETS.adminToken);
    if (method === 'get' || action in BODIES) expect([path, status < 300]).toEqual([path, true]);
    expect(body.items).not.toEqual([]);
    // A second release finds no mass removal.
    await ask('', SECRETS.adminToken);
    await ask('?limit=0', SECRETS.adminToken);
    await ask('', SECRETS.apiToken);
    await ask('', 'wrong');
  }
  expect([...statuses].sort()).toEqual([200, 202, 400, 401, 403, 404, 409]);
});

it("keeps the operations of release 0.2.0, and answers as that release's document says", async () => {
  const { api, document } = await busyReceiver();
  // A held delivery has a status which that release lacks. It takes a setting which it lacks too.
  await api('/mass-removal/release', { method: 'POST' });
  const released = JSON.parse(readFileSync(RELEASED, 'utf8'));
  // The changelog tells of this one.
  const { required } = released.components.schemas.Overview;
  required.splice(required.indexOf('lastUncheckedSignatureAt'), 1);
  for (const { path, method, operationId, tags, parameters, responses } of operationsOf(released)) {
    const today = document.paths[path][method];
    expect(today).toMatchObject({ operationId, tags });
    // Some generators take the parameters by position.
    expect(today.parameters.slice(0, parameters.length).map(({ name }) => name)).toEqual(
      parameters.map(({ name }) => name),
    );
    if (method !== 'get') continue;
    const { body } = await api(path.replace('/api/v1', '').replace('{id}', 'x'));
    expect([path, faultsIn(body, responses[200], released)]).toEqual([path, null]);
  }
  expect(Object.keys(document.components.schemas)).toEqual(
    expect.arrayContaining(Object.keys(released.components.schemas)),
  );
});

it("describes each route without references, which a host's own document could not resolve", () => {
  const operation = Reflect.getMetadata(OPERATION, DeliveriesApiController.prototype.list);
  expect(JSON.stringify(operation)).toContain('"organizationIds"');
  expect(JSON.stringify(operation)).not.toContain('$ref');
});

it('describes each route alike in the CommonJS copy', async () => {
  const script = `require('reflect-metadata');
    const { DeliveriesApiController } = require('./dist/cjs/src/surfaces/api/deliveries/deliveries.controller.js');
    console.log(JSON.stringify(Reflect.getMetadata('${OPERATION}', DeliveriesApiController.prototype.list)))`;
  const { stdout } = await promisify(execFile)(process.execPath, ['-e', script]);
  expect(JSON.parse(stdout)).toEqual(
    Reflect.getMetadata(OPERATION, DeliveriesApiController.prototype.list),
  );
});

it('gives a generated client that compiles and works', async () => {
  const { origin, document } = await busyReceiver();
  const cwd = scratchFolder();
  const node = (...args: string[]) =>
    promisify(execFile)(process.execPath, args, { cwd }).catch((error) => {
      throw new Error(error.stdout + error.stderr);
    });
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'));
  cpSync('test/fixtures/generated-client.mts', join(cwd, 'client.mts'));
  writeFileSync(join(cwd, 'openapi.json'), JSON.stringify(document));
  await node('node_modules/openapi-typescript/bin/cli.js', 'openapi.json', '-o', 'api.d.mts');
  await node(
    'node_modules/typescript/bin/tsc',
    ...'--strict --module nodenext --skipLibCheck --types node client.mts'.split(' '),
  );

  const { stdout } = await node('client.mjs', origin, SECRETS.adminToken);
  expect(JSON.parse(stdout)).toEqual({
    skilled: ['x'],
    refused: [expect.stringContaining('limit must be')],
    deleted: ['Closed', null, 'li'],
    others: ['CREATE_GROUP'],
    revocations: ['held', 'held'],
    held: ['li'],
    released: 1,
    replayed: 2,
    notRetired: expect.stringContaining('A replica has that handler'),
  });
});
