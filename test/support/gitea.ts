import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../../scripts/postgres-cluster.js';
import { scratchFolder } from './cleanup.js';
import { launch } from './service.js';
import { eventually } from './wait.js';

const MISSING =
  'These tests need `gitea` on the PATH. Take it from your package manager, or run ' +
  '`micromamba create -p DIR -c conda-forge gitea` and add DIR/bin to the end of the PATH.';

/** It listens on loopback alone, calls no other host, and writes only inside its own folder. */
const settingsFor = (port: number) => `
RUN_USER = ${userInfo().username}
I_AM_BEING_UNSAFE_RUNNING_AS_ROOT = ${process.getuid?.() === 0}

[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
DISABLE_SSH = true
OFFLINE_MODE = true

[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = WAL

[security]
INSTALL_LOCK = true
PASSWORD_COMPLEXITY = lower,upper,digit,spec

[cron.update_checker]
ENABLED = false

[log]
LEVEL = Warn
`;

export const basic = (username: string, password: string) =>
  `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;

/** A real Gitea on SQLite, with the administrator `root`, until the test ends. */
export async function startGitea() {
  if (spawnSync('gitea', ['--version']).error) throw new Error(MISSING);
  const [folder, port] = [scratchFolder(), await freePort()];
  const origin = `http://127.0.0.1:${port}`;
  const settings = join(folder, 'app.ini');
  writeFileSync(settings, settingsFor(port));
  const options = {
    program: ['gitea', '--work-path', folder, '--config', settings],
    cwd: folder,
    env: { HOME: folder, USER: userInfo().username },
  };

  /** Runs one of Gitea's own commands, for what its API does not offer. */
  async function command(line: string) {
    const { status, stdout, stderr } = await launch(line.split(' '), options).exited;
    if (status !== 0) throw new Error(`gitea ${line} failed: ${stdout}${stderr}`);
  }

  const password = `Aa1!${randomBytes(12).toString('hex')}`;
  await command('migrate');
  await command(
    `admin user create --admin --username root --email root@example.com --password ${password}`,
  );

  async function serve() {
    const { child, output, kill } = launch(['web'], options);
    await eventually(() => child.exitCode === null && fetch(`${origin}/api/healthz`));
    if (child.exitCode !== null) throw new Error(`Gitea ended: ${output.stdout}${output.stderr}`);
    return () => kill('SIGTERM');
  }

  let stop = await serve();

  /** Copies a folder over another while Gitea is stopped, as for a backup of its SQLite file. */
  async function copyWhileStopped(from: string, to: string) {
    await stop();
    rmSync(to, { recursive: true, force: true });
    cpSync(from, to, { recursive: true });
    stop = await serve();
  }

  async function request(authorization: string, method: string, path: string, body?: object) {
    const response = await fetch(`${origin}/api/v1${path}`, {
      method,
      headers: { authorization, 'content-type': 'application/json' },
      body: JSON.stringify(body),
      redirect: 'manual',
    });
    const isJson = response.headers.get('content-type')?.includes('json');
    const text = await response.text();
    return { status: response.status, body: isJson && text ? JSON.parse(text) : text };
  }

  async function accepted(...call: Parameters<typeof request>) {
    const { status, body } = await request(...call);
    if (status >= 300) throw new Error(`${call[1]} ${call[2]}: ${status} ${JSON.stringify(body)}`);
    return body;
  }

  /** A new access token of that account. */
  async function tokenOf(username: string, scopes = ['all']): Promise<string> {
    const token = { name: randomBytes(8).toString('hex'), scopes };
    const path = `/users/${username}/tokens`;
    return (await accepted(basic('root', password), 'POST', path, token)).sha1;
  }

  const rootToken = await tokenOf('root');
  return {
    origin,
    command,
    request,
    tokenOf,
    /** Returns what goes back to the backup. Either step restarts Gitea, until the test ends. */
    async backUp() {
      const [data, backup] = [join(folder, 'data'), join(folder, 'backup')];
      await copyWhileStopped(data, backup);
      return () => copyWhileStopped(backup, data);
    },
    /** Adds to its settings. The restarted Gitea runs until the test ends. */
    async restartWith(more: string) {
      await stop();
      writeFileSync(settings, settingsFor(port) + more);
      stop = await serve();
    },
    /** What an administrator does by hand. It must succeed, and returns the answer's body. */
    asRoot: (method: string, path: string, body?: object) =>
      accepted(`token ${rootToken}`, method, path, body),
  };
}

export type Gitea = Awaited<ReturnType<typeof startGitea>>;
