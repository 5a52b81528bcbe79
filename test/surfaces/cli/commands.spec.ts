import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { scratchFolder } from '../../support/cleanup.js';
import { clientOf } from '../../support/client.js';
import { onSqlite } from '../../support/database.js';
import { windowsUtf8 } from '../../support/encodings.js';
import { startReceiver, type Receiver } from '../../support/receiver.js';
import { cli, ENV, launch } from '../../support/service.js';
import { eventually, range } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';

function saved(content: string | Buffer) {
  const path = join(scratchFolder(), 'input');
  writeFileSync(path, content);
  return path;
}

it('has --help for every command', async () => {
  const { stdout } = await warmCli(['--help']);
  const commands = [...stdout.matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name);
  expect(commands).toEqual(
    expect.arrayContaining(['serve', 'send', 'skip', 'review', 'erase', 'trail']),
  );
  for (const command of commands.filter((name) => name !== 'help')) {
    expect(await warmCli([command, '--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`Usage: oneaccess-receiver ${command}`),
    });
  }
});

describe('send', () => {
  const send = ({ url }: Receiver, args: string[], input?: Buffer) =>
    warmCli(['send', '--url', url, ...args], { input });

  it('prints the reply, and tells a refusal by its status', async () => {
    const receiver = await startReceiver();
    expect(JSON.parse((await send(receiver, ['CHECK_URL', 'hi', '--json'])).stdout)).toEqual({
      code: '200',
      message: 'success',
      data: 'hi',
    });
    expect(await send(receiver, ['CREATE_USER', '{}'])).toMatchObject({
      status: 1,
      stdout: '400 username is required\n',
    });
    await receiver.stop();
    expect(await send(receiver, ['CHECK_URL'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/ECONNREFUSED.*Start the receiver/),
    });
  });

  it('sends a file, with progress and a summary', async () => {
    const receiver = await startReceiver();
    const lines = `{"eventType":"CREATE_USER","data":{"username":"李伟"}}\n\n{"eventType":"DELETE_USER","data":{}}\n{"eventType":"CHECK_URL","data":"x"}\n`;
    expect(await send(receiver, ['--file', saved(windowsUtf8(lines))])).toEqual({
      status: 1,
      stdout: 'line 3: 400 id is required\n2 accepted, 1 failed, 0 not sent\n',
      stderr: 'Sent 1 of 3\nSent 2 of 3\nSent 3 of 3\n',
    });
    expect(await receiver.list('/users')).toMatchObject([{ username: '李伟' }]);
  });

  it('sends messages of one type from standard input', async () => {
    const { status, stdout } = await send(
      await startReceiver(),
      ['CREATE_USER', '--file', '-', '--json'],
      Buffer.from('{"username":"a"}\n{"username":"b"}'),
    );
    expect([status, JSON.parse(stdout)]).toEqual([
      0,
      { accepted: 2, failed: 0, unsent: 0, failures: [] },
    ]);
  });

  it('sends nothing of a faulty file, and names the line', async () => {
    const receiver = await startReceiver();
    for (const [second, cause] of [
      ['{"username"', 'Line 2 is not valid JSON'],
      ['{"username":"é"}', 'Line 2 is not UTF-8'],
    ]) {
      const path = saved(Buffer.from(`{"username":"a"}\n${second}`, 'latin1'));
      expect(await send(receiver, ['CREATE_USER', '--file', path])).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(cause!),
      });
    }
    expect(await receiver.list('/users')).toEqual([]);
  });
});

describe('diagnose', () => {
  const OLD_KEY = 'an-older-key-016';
  const captured = (
    keys = {},
    message: object = { username: '李伟', Password: 'hush' },
    stamp = {},
  ) =>
    JSON.stringify(
      clientOf('http://127.0.0.1').senderWith(keys).envelope('CREATE_USER', message, stamp),
      null,
      2,
    );

  it('shows the message, masked, from a file', async () => {
    const { status, stdout } = await warmCli(['diagnose', saved(windowsUtf8(captured()))]);
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/ok +payload\n\n\{\n +"username": "李伟",\n +"Password": "\*\*\*"/),
    ]);
  });

  it.each<[string, string, () => string]>([
    ['envelope', 'not valid JSON', () => '{'],
    ['decryption', 'Set ONEACCESS_ALGORITHM=ECB', () => captured({ algorithm: 'ECB' })],
    [
      'signature',
      'Swap',
      () =>
        captured({
          signatureKey: ENV.ONEACCESS_ENCRYPTION_KEY,
          encryptionKey: ENV.ONEACCESS_SIGNATURE_KEY,
        }),
    ],
    [
      'freshness',
      "machine's clock",
      () => captured({}, undefined, { timestamp: Date.now() - 3_600_000 }),
    ],
    ['payload', 'username is required', () => captured({}, { password: 'hush' })],
  ])('finds that %s fails: %s', async (name, advice, body) => {
    const { status, stdout } = await warmCli(['diagnose', '--json'], { input: body() });
    const step = JSON.parse(stdout).steps.find(({ status }: any) => status === 'failed');
    expect([status, step.name, `${step.detail} ${step.hint}`]).toEqual([
      1,
      name,
      expect.stringContaining(advice),
    ]);
    expect(stdout).not.toContain('hush');
  });

  it('says when the previous keys were needed', async () => {
    const env = {
      ...ENV,
      ONEACCESS_SIGNATURE_KEY_PREVIOUS: OLD_KEY,
      ONEACCESS_ENCRYPTION_KEY_PREVIOUS: OLD_KEY,
    };
    const { stdout } = await cli(['diagnose'], {
      env,
      input: captured({ signatureKey: OLD_KEY, encryptionKey: OLD_KEY }),
    });
    expect(stdout).toMatch(/signature: with the previous key\n.*\n.*GCM, with the previous key/);
  });
});

describe('export', () => {
  it('writes what the API lists, as JSON Lines', async () => {
    const receiver = await startReceiver();
    await Promise.all(range(600).map((n) => receiver.accept('CREATE_USER', { username: `u${n}` })));
    await receiver.accept('CREATE_ORGANIZATION', { name: '总部' });
    for (const records of ['users', 'organizations']) {
      const { stdout } = await warmCli(['export', records], {
        env: { DATABASE_URL: receiver.databaseUrl },
      });
      expect(
        stdout
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line)),
      ).toEqual(await receiver.list(`/${records}`));
    }
  });

  it('writes CSV that Excel reads as text, Chinese included', async () => {
    const receiver = await startReceiver();
    const cells = {
      username: '=1+1',
      name: '李 "伟",\n',
      firstName: '@x',
      middleName: '-x',
      lastName: 'a\nb',
      mobile: '+86',
    };
    await receiver.accept('UPDATE_USER', { id: 'u', ...cells, organizationId: 'o', level: 1 });
    const { createdAt } = await receiver.user('u');
    const output = saved('');
    await warmCli(['export', 'users', '--format', 'csv', '--output', output], {
      env: { DATABASE_URL: receiver.databaseUrl },
    });
    expect(readFileSync(output, 'utf8').split('\r\n')).toEqual([
      '\uFEFFid,username,name,firstName,middleName,lastName,email,mobile,organizationId,organizationIds,disabled,attributes,createdAt,updatedAt',
      `u,'=1+1,"李 ""伟"",\n",'@x,'-x,"a\nb",,'+86,o,"[""o""]",false,"{""level"":1}",${createdAt},${createdAt}`,
      '',
    ]);
  });

  it('creates no database where there is none', async () => {
    const cwd = scratchFolder();
    expect(await cli(['export', 'users'], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('There is no database at'),
    });
    expect(readdirSync(cwd)).toEqual([]);
  });
});

onSqlite('backup', () => {
  it('makes, under load, a copy that restores and serves', async () => {
    const receiver = await startReceiver();
    const acknowledged: string[] = [];
    let isLoading = true;
    const load = Promise.all(
      range(8).map(async (writer) => {
        for (let n = 0; isLoading && n < 5000; n += 1)
          acknowledged.push(await receiver.accept('CREATE_USER', { username: `${writer}-${n}` }));
      }),
    );
    await eventually(() => expect(acknowledged.length).toBeGreaterThan(50));
    const [before, file] = [[...acknowledged], join(scratchFolder(), "it's a copy.db")];
    const backup = () =>
      warmCli(['backup', file, '--json'], { env: { DATABASE_URL: receiver.databaseUrl } });
    const { stdout } = await backup();
    isLoading = false;
    await load;
    expect(JSON.parse(stdout)).toEqual({ file, bytes: statSync(file).size });
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect(await backup()).toMatchObject({ status: 1, stderr: expect.stringContaining('exists') });

    const restored = await startReceiver({ databaseUrl: `sqlite:${file}` });
    const ids = (await restored.list('/users')).map(({ id }) => id);
    expect(ids).toEqual(expect.arrayContaining(before));
    expect((await restored.list('/events')).map(({ subjectId }) => subjectId).sort()).toEqual(ids);
    await restored.accept('CREATE_USER', { username: 'after' });
  });

  it('points to pg_dump for PostgreSQL', async () => {
    const { status, stderr } = await warmCli(['backup', 'x'], {
      env: { DATABASE_URL: 'postgres://u:hush@127.0.0.1/db' },
    });
    expect([status, stderr.includes('pg_dump'), stderr.includes('hush')]).toEqual([1, true, false]);
  });
});

it('healthcheck tells by its status whether the receiver is ready', async () => {
  const { origin, stop } = await startReceiver();
  const healthcheck = () => warmCli(['healthcheck'], { env: { PORT: new URL(origin).port } });
  expect((await healthcheck()).status).toBe(0);
  await stop();
  expect((await healthcheck()).status).toBe(1);
});

it('the demo serves its company, and removes its data when stopped', async () => {
  const TMPDIR = scratchFolder();
  const demo = launch([], {
    program: [process.execPath, resolve('examples/demo/demo.js')],
    env: { TMPDIR },
  });
  try {
    const [, token, url] = await eventually(() => {
      expect(demo.output.stdout).toContain('curl');
      return /Bearer (\S+)' (\S+)/.exec(demo.output.stdout)!;
    });
    const { items }: any = await (
      await fetch(url!, { headers: { authorization: `Bearer ${token}` } })
    ).json();
    expect(items).toHaveLength(10);
    await eventually(async () => {
      const { body } = await clientOf(new URL(url!).origin).api('/leavers', { token });
      expect(body.items).toMatchObject([
        {
          username: 'jonas.berg',
          revocations: [
            { status: 'failed' },
            { status: 'done' },
            { status: 'done', account: 'jonas.berg' },
          ],
        },
        {
          username: 'tom.hale',
          revocations: [
            { status: 'done' },
            { status: 'skipped' },
            { status: 'done', account: 'tom.hale' },
          ],
        },
      ]);
      const review = await clientOf(new URL(url!).origin).api('/handlers/wiki/review', { token });
      expect(review.body.findings).toMatchObject([
        { kind: 'orphan', username: 'summer.intern' },
        { kind: 'extra-group', username: 'sun.li', group: 'admins' },
      ]);
    });
    const { body } = await clientOf(new URL(url!).origin).api('/reconciliation', {
      method: 'POST',
      token,
    });
    expect(body).toMatchObject({ open: 1, users: { leftover: [{ username: 'ines.faria' }] } });
    expect(existsSync(join(TMPDIR, readdirSync(TMPDIR)[0]!, 'data'))).toBe(true);
  } finally {
    expect((await demo.kill('SIGTERM')).status).toBe(0);
  }
  expect(readdirSync(TMPDIR)).toEqual([]);
});
