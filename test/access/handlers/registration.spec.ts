import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../support/cleanup.js';
import { startReceiver } from '../../support/receiver.js';
import { cli, ENV } from '../../support/service.js';

const valid = { name: 'a', on: '*', handle: () => undefined };

it.each<[unknown[], string]>([
  [[valid, valid], 'handlers[1] has the name "a", as handlers[0] has'],
  [[{ ...valid, on: 'DELETE_USRE' }], 'unknown type DELETE_USRE'],
  [
    [{ ...valid, on: 'CREATE_GROUP', newType: true }],
    'no before-commit handler takes on CREATE_GROUP',
  ],
  [[{ ...valid, on: 'CHECK_URL' }], 'reaches no handler'],
  [[{ ...valid, on: [] }], 'needs `on`'],
  [[{ ...valid, name: '' }], 'needs a name'],
  [[{ ...valid, handle: undefined }], 'needs a handle function'],
  [[{ ...valid, phase: 'before' }], 'needs a phase'],
  [[{ ...valid, timout: 5 }], 'unknown option "timout"'],
  [[{ ...valid, timeout: '5s' }], 'timeout (in milliseconds)'],
  [[{ ...valid, phase: 'before-commit', concurrency: 2 }], 'concurrency'],
  [[null], 'must be an object'],
])('refuses to start with %j', async (handlers, cause) => {
  await expect(startReceiver({ handlers: handlers as any })).rejects.toThrow(cause);
});

it.each([
  [undefined, /handlers\.mjs does not load: Cannot find module/],
  ['export default [', /handlers\.mjs does not load: Unexpected end/],
  ['setInterval(() => {}, 1000); export const handlers = [];', /must export a list/],
])('refuses to start with the handler file %j', async (content, cause) => {
  const cwd = scratchFolder();
  if (content) writeFileSync(join(cwd, 'handlers.mjs'), content);
  const result = await cli(['serve'], { cwd, env: { ...ENV, ONEACCESS_HANDLERS: 'handlers.mjs' } });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(cause) });
});
