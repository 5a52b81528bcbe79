import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFolder } from '../../support/cleanup.js';
import { SECRETS } from '../../support/client.js';
import { dump, poisonJournal, POSTGRES_URL, sql } from '../../support/database.js';
import { startMock } from '../../support/http.js';
import { startReceiver } from '../../support/receiver.js';
import { startService } from '../../support/service.js';
import { eventually } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';

const MARKER = 'M4rker-pa55word';

const HANDLERS = `export default [
  { name: 'careless', on: 'CREATE_USER', phase: 'before-commit', handle({ payload, record }, context) {
    if (payload.username === 'throws') throw new Error('Cannot use ' + JSON.stringify(payload));
    if (payload.username === 'rejects') context.reject('400', 'Too weak: ' + payload.password);
    record.attributes.copy = payload.password;
  } },
  { name: 'chatty', on: '*', handle: (event, { logger }) => logger.log(JSON.stringify(event)) },
];`;

it('keeps secret fields out of every log line, reply, route, forward and database file', async () => {
  const handlers = join(scratchFolder(), 'handlers.mjs');
  writeFileSync(handlers, HANDLERS);
  const forwarded: string[] = [];
  const service = await startService({
    LOG_LEVEL: 'trace',
    ONEACCESS_HANDLERS: handlers,
    ONEACCESS_SECRET_FIELDS: 'IdCard, mobile',
    FORWARD_URL: await startMock((body, _, response) => response.end(String(forwarded.push(body)))),
    FORWARD_SECRET: Buffer.alloc(32, 1).toString('base64'),
  });
  await poisonJournal(service.databaseUrl);
  const secrets = {
    password: MARKER,
    PassWord: MARKER,
    idcard: MARKER,
    mobile: MARKER,
    nested: [{ password: MARKER }],
  };
  const replies = [];
  for (const username of ['stored', 'throws', 'rejects', 'poison', '']) {
    replies.push(await service.send('CREATE_USER', { username, ...secrets }));
  }
  replies.push(
    await service.send('UPDATE_ORGANIZATION', { id: 'o', name: 'n', ...secrets }),
    await service.send('CREATE_USER', `{"password":${MARKER}}`),
    await service.send('CREATE_USER', { username: 'u', password: `${MARKER}\0` }),
    await service.senderWith({ encryptionKey: '' }).send('CREATE_USER', secrets),
    await service.post(`{"data":${MARKER}}`),
  );
  expect(replies.map(({ code }) => code).join()).toBe('200,500,400,500,400,200,400,400,401,400');
  await eventually(async () => expect(await service.list('/deliveries')).toEqual([]));

  const served = await Promise.all(
    ['/users', '/organizations', '/events', '/refusals'].map((path) => service.list(path)),
  );
  const tables = await dump(service.databaseUrl);
  const { stdout, stderr } = await service.kill('SIGKILL');
  const folder = dirname(service.databaseUrl.slice('sqlite:'.length));
  const files = POSTGRES_URL
    ? []
    : readdirSync(folder).map((name) => readFileSync(join(folder, name), 'latin1'));

  expect(forwarded).toHaveLength(2);
  expect(stdout).toContain('Cannot use');
  const everything = JSON.stringify([replies, served, tables, forwarded, stdout, stderr, files]);
  for (const secret of [MARKER, ...Object.values(SECRETS)])
    expect(everything).not.toContain(secret);
});

const HARMLESS = { pwdLastSet: 1337, mustChangePassword: true, forceChangePwd: 'FALSE' };
const PASSWORDS = {
  initialPassword: MARKER,
  user_password: MARKER,
  PWD: 735_911,
  unixPasswd: [MARKER],
  oldPassword: { value: MARKER },
  初始密码: MARKER,
  登录口令: MARKER,
  password: true,
};
const SENT = { ...HARMLESS, ...PASSWORDS, apps: [{ name: 'vpn', vpnPwd: MARKER }] };
const KEPT = { ...HARMLESS, apps: [{ name: 'vpn' }] };

it('knows a password by its name, in a callback and in an import', async () => {
  const { accept, list, databaseUrl } = await startReceiver();
  await accept('CREATE_USER', { username: 'a', ...SENT });
  const input = JSON.stringify({ id: 'b', username: 'b', ...SENT });
  await warmCli(['import', 'users', '-'], { env: { DATABASE_URL: databaseUrl }, input });
  expect((await list('/users')).map(({ attributes }) => attributes)).toEqual([KEPT, KEPT]);
  expect(JSON.stringify(await dump(databaseUrl))).not.toContain(MARKER);
});

it("drops what is secret by now with a record's next event, and hands none of it on", async () => {
  const earlier = await startReceiver();
  const { databaseUrl } = earlier;
  for (const id of ['updated', 'merged', 'disabled', 'deleted'])
    await earlier.accept('UPDATE_USER', { id, username: id, email: `${MARKER}@example.com` });
  await earlier.stop();
  await sql(databaseUrl, `UPDATE oneaccess_users SET attributes = '${JSON.stringify(SENT)}'`);

  const events: unknown[] = [];
  const { accept, api, list } = await startReceiver({
    databaseUrl,
    secretFields: 'email',
    handlers: [{ name: 'crm', on: '*', handle: (event) => void events.push(event) }],
  });
  await api('/handlers/crm/backfill', { method: 'POST' });
  await eventually(() => expect(events).toHaveLength(4));
  await accept('UPDATE_USER', { id: 'updated' });
  await accept('CREATE_USER', { username: 'merged' });
  await accept('UPDATE_USER', { id: 'disabled', disabled: true });
  await accept('DELETE_USER', { id: 'deleted' });
  await eventually(() => expect(events).toHaveLength(8));

  expect((await list('/users')).map(({ attributes }) => attributes)).toEqual([KEPT, KEPT, KEPT]);
  const rows = await sql(databaseUrl, 'SELECT * FROM oneaccess_users');
  expect(JSON.stringify([events, rows])).not.toMatch(new RegExp(MARKER, 'i'));
});

it.each(['json', 'pretty'])(
  "keeps a caller's text on its own line in the %s log",
  async (format) => {
    const service = await startService({ LOG_FORMAT: format });
    await service.send('Error\nFORGED\u001b[2J %s', {});
    await service.accept('DELETE_USER', { id: 'a\r\nFORGED\u009b2J\u007f\u2028' });
    const { stdout } = await service.kill('SIGTERM');
    expect(stdout.split('\n').filter((line) => line.includes('FORGED'))).toEqual([
      expect.stringContaining('Callback refused'),
      expect.stringContaining('Callback accepted'),
    ]);
    expect(stdout).not.toContain('\u001b[2J');
    expect(stdout).not.toMatch(/[\u007f-\u009f\u2028]/);
    expect(stdout).toContain(String.raw`FORGED\u009b2J\u007f\u2028`);
  },
);
