import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { scratchFolder } from '../../support/cleanup.js';
import { countRows } from '../../support/database.js';
import { startReceiver } from '../../support/receiver.js';
import { environmentWith, MAIN } from '../../support/service.js';
import { eventually } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';

async function company(usernames: string[], options = {}) {
  const receiver = await startReceiver(options);
  const change = (id: string, fields: object) => receiver.accept('UPDATE_USER', { id, ...fields });
  for (const username of usernames) await change(username, { username });
  const env = { DATABASE_URL: receiver.databaseUrl };
  return {
    ...receiver,
    env,
    change,
    apply: (file: string, ...flags: string[]) =>
      warmCli(['reconcile', '--file', file, '--apply', ...flags], { env }),
    disabled: async () => (await receiver.list('/users?disabled=true')).map(({ id }) => id).sort(),
  };
}

/** A list that is newer than every earlier event, and older than every later one. */
async function saved(usernames: string[], at = Date.now() + 2) {
  const file = join(scratchFolder(), 'staff.csv');
  writeFileSync(file, usernames.join('\n'));
  utimesSync(file, new Date(at), new Date(at));
  const now = Date.now();
  await eventually(() => expect(Date.now()).toBeGreaterThan(now + 3));
  return file;
}

it('spares whoever was created, enabled or renamed after the file was saved, and says so', async () => {
  const { change, accept, apply, api, disabled } = await company(
    'stays back maiden gone left updated resent unlisted'.split(' '),
  );
  await change('back', { disabled: true });
  const file = await saved(['stays', 'maiden', 'gone']);
  await accept('CREATE_USER', { username: 'joiner' });
  await change('back', { disabled: false });
  await change('maiden', { username: 'married' });
  await accept('DELETE_USER', { id: 'gone' });
  await change('updated', { mobile: '13800000000' });
  await accept('CREATE_USER', { username: 'resent' });
  await change('unlisted', { username: 'unlisted.still' });

  const { status, stdout } = await apply(file);
  expect(await disabled()).toEqual(['left', 'resent', 'unlisted', 'updated']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/after the file was saved[^]*4 disabled, 3 spared, 0 left open/);
  const stored = (await api('/reconciliation')).body;
  for (const { open, users } of [stored, JSON.parse((await apply(file, '--json')).stdout)]) {
    const spared = users.leftover.filter((user) => user.spared);
    expect([open, spared.map(({ username }) => username).sort()]).toEqual([
      0,
      ['back', 'joiner', 'married'],
    ]);
    expect(stored.equalAt).toBe(spared[0].codedAdvice.savedAt);
  }

  await apply(await saved(['stays', 'married', 'joiner']));
  expect(await disabled()).toContain('back');
});

it('spares an imported user, unless the import says that they were there before', async () => {
  const { env, apply, disabled } = await company(['stays']);
  const file = await saved(['stays']);
  const input = 'id,username,createdAt\nnew,new,\nold,old,2020-01-01T00:00:00Z';
  await warmCli(['import', 'users', '-'], { env, input });
  await apply(file);
  expect(await disabled()).toEqual(['old']);
});

it('knows the age of a file that is redirected to standard input', async () => {
  const { env, change, disabled } = await company(['stays', 'left']);
  const input = openSync(await saved(['stays']), 'r');
  await change('joiner', { username: 'joiner' });
  const child = spawn(process.execPath, [MAIN, 'reconcile', '--file', '-', '--apply'], {
    env: environmentWith(env),
    cwd: scratchFolder(),
    stdio: [input, 'pipe', 'ignore'],
  });
  closeSync(input);
  const [stdout] = await Promise.all([text(child.stdout!), once(child, 'exit')]);
  expect([stdout, await disabled()]).toEqual([expect.stringContaining('1 spared'), ['left']]);
});

it('refuses a file from the future', async () => {
  const { apply, disabled } = await company(['stays', 'joiner']);
  expect(await apply(await saved(['stays'], Date.now() + 8 * 3_600_000))).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/in the future.*touch/),
  });
  expect(await disabled()).toEqual([]);
});

it('refuses a file that is older than what the journal remembers', async () => {
  const { apply, change, disabled, databaseUrl } = await company(['stays', 'back'], {
    retention: '1s',
    timestampTolerance: 0,
  });
  await change('back', { disabled: true });
  const file = await saved(['stays']);
  await change('back', { disabled: false });
  await eventually(async () => expect(await countRows(databaseUrl, 'oneaccess_events')).toBe(0));
  expect(await apply(file)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('ONEACCESS_RETENTION'),
  });
  expect(await disabled()).toEqual([]);
});
