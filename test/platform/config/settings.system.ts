import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'dotenv';
import { readEnvFile } from '../../../src/platform/config/env-file.js';
import { ServerSettings } from '../../../src/platform/config/server.settings.js';
import { Settings } from '../../../src/platform/config/settings.js';
import { SettingsReader } from '../../../src/platform/config/settings.reader.js';
import { OPTION_VARIABLES } from '../../../src/platform/config/variables.js';
import { scratchFolder } from '../../support/cleanup.js';
import { SECRETS } from '../../support/client.js';
import { UTF_16, windowsUtf8 } from '../../support/encodings.js';
import { startMock } from '../../support/http.js';
import { cli, ENV, startService } from '../../support/service.js';
import { eventually } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';

const KEY = SECRETS.encryptionKey;
const REQUIRED = { ONEACCESS_TOKEN: 't', ONEACCESS_SIGNATURE_KEY: 'k' };

function file(content: string | Buffer, name = '.env', folder = scratchFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

function load(envFile: string | Buffer, environment = {}) {
  const reader = new SettingsReader([environment, readEnvFile(file(envFile)), REQUIRED]);
  const settings = { ...new Settings(reader), ...new ServerSettings(reader) };
  reader.assertValid();
  return settings;
}

describe('reading', () => {
  const TEXT = `ONEACCESS_TOKEN=abc # 令牌\nONEACCESS_SIGNATURE_KEY='a#b'\nexport ONEACCESS_ENCRYPTION_KEY = "${KEY}"\nONEACCESS_SECRET_FIELDS=身份证\n`;

  it('takes a .env with a byte-order mark and CRLF', () => {
    expect(load(windowsUtf8(TEXT))).toEqual(load(TEXT));
    expect(load(TEXT)).toMatchObject({
      tokens: ['abc'],
      signatureKeys: ['a#b'],
      cipher: { key: KEY },
      secretFields: new Set(['身份证', 'password']),
    });
  });

  it.each<(typeof UTF_16)[number]>([
    ...UTF_16,
    ['latin1', 'no mark', (text) => Buffer.from(`${text}é`, 'latin1')],
  ])('refuses a .env or a secret file in %s with %s', (_, __, encode) => {
    expect(() => load(encode('ONEACCESS_SIGNATURE_KEY=a'))).toThrow(
      /Cannot read .*Line 1 .*Save the file as UTF-8/,
    );
    expect(() => load('', { ONEACCESS_TOKEN_FILE: file(encode('a'), 'token') })).toThrow(
      /ONEACCESS_TOKEN_FILE.*Save the file as UTF-8/,
    );
  });

  it('prefers the environment', () => {
    expect(load('PORT=1\nONEACCESS_TOKEN=a#b', { PORT: '2', ONEACCESS_TOKEN: 'c' })).toMatchObject({
      port: 2,
      tokens: ['c'],
    });
  });

  it('takes a secret from a file', () => {
    expect(
      load('ONEACCESS_TOKEN=other', { ONEACCESS_TOKEN_FILE: file(windowsUtf8('a#b\n'), 'token') })
        .tokens,
    ).toEqual(['a#b']);
  });

  it('does not turn a check off for an empty or missing secret file', () => {
    expect(() => load('', { ONEACCESS_SIGNATURE_KEY_FILE: file('\n', 'key') })).toThrow(
      'is empty in',
    );
    expect(() => load('ONEACCESS_SIGNATURE_KEY_FILE=missing')).toThrow('cannot be read');
  });

  it.each([
    ['gcm', 'GCM'],
    ['AES/GCM/NoPadding', 'GCM'],
    ['aes/ecb/pkcs5padding', 'ECB'],
    ['Ecb', 'ECB'],
  ])('reads the algorithm %s', (name, algorithm) => {
    expect(
      load(`ONEACCESS_ENCRYPTION_KEY=${KEY}\nONEACCESS_ALGORITHM=${name}`).cipher.algorithm,
    ).toBe(algorithm);
  });

  it('compares each hour once the management API is set up', () => {
    const api = `ONEACCESS_API_URL=http://127.0.0.1\nONEACCESS_CLIENT_ID=a\nONEACCESS_CLIENT_SECRET=b\nONEACCESS_APPLICATION_ID=c`;
    expect(load(api).reconciliation).toMatchObject({ every: 3_600_000, mode: 'report' });
    expect(load('').reconciliation.every).toBe(0);
  });

  it('has an example that lists every setting at its default, and no secret', () => {
    const example = readFileSync('.env.example', 'utf8').replace(/^# (\w+=)/gm, '$1');
    expect(Object.keys(parse(example))).toEqual(
      expect.arrayContaining(Object.values(OPTION_VARIABLES)),
    );
    expect(() => load(example)).toThrow('ONEACCESS_TOKEN is required');
    expect(load(example, REQUIRED)).toEqual(load(''));
  });
});

it.each([
  ['ONEACCESS_TOKEN=abc#def', 'is cut short by a # in'],
  ['ONEACCESS_SIGNATURE_KEY=#abc', 'single quotes'],
  ['ONEACCESS_SIGNATURE_KEY=a b#c', 'single quotes'],
  ['$env:ONEACCESS_SIGNATURE_KEY="abc"', 'Write it as ONEACCESS_SIGNATURE_KEY=value'],
  ['ONEACCESS_TOKEN=', 'is required'],
  ['ONEACCESS_TOKEN=Bearer abc', 'the token alone'],
  ['ONEACCESS_TOKEN=令牌', 'ASCII'],
  ['ONEACCESS_TOKEN=a\nONEACCESS_TOKEN_FILE=b', 'both set'],
  ['ONEACCESS_ENCRYPTION_KEY=short', 'has 5 bytes but needs 16, 24 or 32'],
  ['ONEACCESS_ALGORITHM=GMC', 'must be GCM, ECB or NULL'],
  [`ONEACCESS_ALGORITHM=null\nONEACCESS_ENCRYPTION_KEY=${KEY}`, 'is NULL although'],
  ['ONEACCESS_EMPTY_FIELDS=erase', 'must be one of keep, clear'],
  ['ONEACCESS_TIMESTAMP_TOLERANCE=300', 'with its unit'],
  ['ONEACCESS_TIMESTAMP_TOLERANCE=-5m', 'with its unit'],
  ['ONEACCESS_RETRY_SCHEDULE=5s,soon', 'with its unit'],
  ['ONEACCESS_RETENTION=1m', 'no shorter than ONEACCESS_TIMESTAMP_TOLERANCE'],
  ['ONEACCESS_MAX_BODY=1 megabyte', 'such as 512kb'],
  ['ONEACCESS_CALLBACK_PATH=https://example.com/callback', 'with no host'],
  ['ONEACCESS_SECRET_FIELDS=Username', 'cannot list username'],
  ['FORWARD_URL=http://127.0.0.1/', 'FORWARD_SECRET is required'],
  ['FORWARD_URL=ftp://127.0.0.1/', 'http:// or https://'],
  ['FORWARD_SECRET=not base64', 'openssl rand'],
  ['ONEACCESS_SIGNATURE_KEY=', "is required. Set it to OneAccess's signature key, or to off"],
  ['ONEACCESS_SIGNATURE_KEY_PREVIOUS=Off', 'cannot be off'],
  [`API_TOKEN=${KEY}\nADMIN_TOKEN=${KEY}`, 'equals another token'],
  ['ADMIN_TOKEN=admin', 'needs 16 characters'],
  ['API_TOKEN=123456789012345', 'needs 16 characters'],
  [`ONEACCESS_ENCRYPTION_KEY='"${KEY}"'`, 'quotes'],
  ['DATABASE_URL=postgres://u:p@a:5432,b:5432/d', 'several hosts'],
  ['DATABASE_URL=postgres://u:p@a,b/d', 'several hosts'],
  ['DATABASE_URL=postgres:///d?host=a,b', 'several hosts'],
  ['DATABASE_URL=sqlite:a.db?mode=ro', 'takes no parameters'],
  ['DATABASE_URL=mysql://x', 'sqlite:PATH or postgres://'],
  ['DATABASE_URL=sqlite::memory:', 'must name a file'],
  ['PORT=80000', 'from 0 to 65535'],
  ['TLS_CERT_FILE=package.json', 'TLS_KEY_FILE is required'],
  ['TLS_CERT_FILE=package.json\nTLS_KEY_FILE=package.json', 'PEM certificate'],
])('refuses %j and names the fix', (line, message) => {
  expect(() => load(line)).toThrow(message);
});

describe('serve', () => {
  it('reports all faults together, with no value and no stack, and invents no secret', async () => {
    const cwd = scratchFolder();
    const { status, stdout, stderr } = await cli(['serve'], {
      cwd,
      env: { ONEACCESS_ENCRYPTION_KEY: 'hush', LOG_LEVEL: 'loud' },
    });
    expect(status).toBe(1);
    expect(
      stderr
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => line.split(' ')[3]),
    ).toEqual([
      'ONEACCESS_TOKEN',
      'ONEACCESS_SIGNATURE_KEY',
      'ONEACCESS_ENCRYPTION_KEY',
      'LOG_LEVEL',
    ]);
    expect(stdout + stderr).not.toContain('hush');
    expect(existsSync(join(cwd, '.env'))).toBe(false);
  });

  it('names the fix for a taken port', async () => {
    const { port } = new URL(await startMock(() => undefined));
    expect(await cli(['serve'], { env: { ...ENV, PORT: port } })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('set PORT to another'),
    });
  });

  it('names the fix for a data folder that cannot be written', async () => {
    // A file in the folder's place stops even root.
    const cwd = scratchFolder();
    file('', 'data', cwd);
    expect(await cli(['serve'], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/oneaccess\.db .*writable .*DATABASE_URL/),
    });
  });

  it('warns of a mistyped name, and of quotes at start and in the hint of the 401', async () => {
    const quoted = {
      ONEACCESS_SIGNATURE_KEY: `'${SECRETS.signatureKey}'`,
      API_TOKEN: `'${SECRETS.apiToken}'`,
      ONEACCESS_SIGNATUREKEY: 'x',
    };
    const service = await startService({ ...quoted, ONEACCESS_TOKEN: `"${SECRETS.token}"` });
    expect(service.output.stdout).toMatch(
      /ONEACCESS_TOKEN has quotes[^]*ONEACCESS_SIGNATURE_KEY has quotes[^]*API_TOKEN has quotes/,
    );
    expect(service.output.stdout).toContain('ONEACCESS_SIGNATUREKEY is not a setting');
    await service.send('CHECK_URL', 'x');
    await service.senderWith({ token: `"${SECRETS.token}"` }).send('CHECK_URL', 'x');
    await eventually(async () =>
      expect((await service.list('/refusals')).map(({ hint }) => hint)).toEqual([
        expect.stringContaining('ONEACCESS_SIGNATURE_KEY has quotes'),
        expect.stringContaining('ONEACCESS_TOKEN has quotes'),
      ]),
    );
    expect(service.output.stdout).not.toContain(SECRETS.signatureKey);
  });

  it('has commands that understand off, and need no key where they take no callback', async () => {
    const { env, sender } = await startService({ ONEACCESS_SIGNATURE_KEY: 'Off' });
    const input = JSON.stringify(sender.envelope('CHECK_URL', 'x'));
    const skipped = { status: 0, stdout: expect.stringContaining('SIGNATURE_KEY is off') };
    expect(await warmCli(['check'], { env })).toMatchObject(skipped);
    expect(await warmCli(['diagnose', '-'], { env, input })).toMatchObject(skipped);
    expect(await warmCli(['send', 'CHECK_URL', 'x'], { env })).toMatchObject({ status: 0 });
    const blank = { DATABASE_URL: env.DATABASE_URL, ONEACCESS_SIGNATURE_KEY: '' };
    expect(await warmCli(['status'], { env: blank })).toMatchObject({ status: 0 });
  });

  it("gives handlers the variables of .env, below the environment's", async () => {
    const cwd = scratchFolder();
    file(`console.log('got', process.env.A, process.env.B); export default [];`, 'h.mjs', cwd);
    file('A=file\nB=file\nC=cut#short\nONEACCESS_HANDLERS=h.mjs\nAPI_TOKEN_FILE=none', '.env', cwd);
    const { output } = await startService({ B: 'environment' }, { cwd });
    expect(output.stdout).toContain('got file environment');
    expect(output.stdout).toContain('C is cut short');
  });
});

describe('init', () => {
  it('writes private, fresh secrets that serve and send then use', async () => {
    const [cwd, other] = [scratchFolder(), scratchFolder()];
    const [{ stdout }] = await Promise.all([
      cli(['init'], { cwd, env: {} }),
      cli(['init', '--if-needed'], { cwd: other, env: {} }),
    ]);
    const [values, others] = [cwd, other].map((folder) =>
      parse(readFileSync(join(folder, '.env'))),
    );
    expect(statSync(join(cwd, '.env')).mode & 0o777).toBe(0o600);
    for (const name of Object.keys(ENV)) {
      expect(values![name]).toMatch(name.endsWith('KEY') ? /^\w{16}$/ : /^\w{32}$/);
      expect(values![name]).not.toBe(others![name]);
      expect(stdout.includes(values![name]!)).toBe(name.startsWith('ONEACCESS_'));
    }
    const service = await startService({}, { cwd, env: {} });
    const sent = await cli(['send', 'CREATE_USER', '{"username":"a"}'], { cwd, env: service.env });
    expect(sent).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^200 success \{"id":"[\w-]{36}"\}\n$/),
    });
  });

  it('never overwrites, and with --if-needed leaves a configured folder alone', async () => {
    const [cwd, bare] = [scratchFolder(), scratchFolder()];
    const path = file('MINE=1', '.env', cwd);
    expect((await cli(['init'], { cwd, env: {} })).status).toBe(1);
    expect((await cli(['init', '--if-needed'], { cwd, env: {} })).status).toBe(0);
    expect(readFileSync(path, 'utf8')).toBe('MINE=1');
    expect((await cli(['init', '--if-needed'], { cwd: bare })).status).toBe(0);
    expect(existsSync(join(bare, '.env'))).toBe(false);
  });
});
