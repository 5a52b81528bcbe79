import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { DataSource } from 'typeorm';
import { KEYS } from './load.js';

export const MAIN = 'dist/src/main.js';
export const DRIVERS = ['sqlite3', ...(process.getBuiltinModule('node:sqlite') ? ['builtin'] : [])];
const ADMIN_TOKEN = randomUUID();

const REPORT_PEAK = new URL('report-peak.js', import.meta.url).href;

const folder = mkdtempSync(join(tmpdir(), 'oneaccess-bench-'));
const children = new Set();
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(folder, { recursive: true, force: true });
});

export const newSqliteUrl = () => `sqlite:${join(folder, `${randomUUID()}.db`)}`;

export async function sql(url, ...statements) {
  const options = url.startsWith('sqlite:')
    ? { type: 'sqlite', database: url.slice('sqlite:'.length) }
    : { type: 'postgres', url };
  const connection = await new DataSource(options).initialize();
  let rows;
  for (const statement of statements) rows = await connection.query(statement);
  await connection.destroy();
  return rows;
}

export async function countRows(url, table) {
  return Number((await sql(url, `SELECT COUNT(*) AS count FROM ${table}`))[0].count);
}

/** Runs a script with its output going to a file. `ended` gives its peak memory in MB. */
export function run([script, ...parameters], settings, expectedStatus = 0) {
  const log = join(folder, `${randomUUID()}.log`);
  const child = spawn(process.execPath, ['--import', REPORT_PEAK, resolve(script), ...parameters], {
    cwd: folder,
    stdio: ['ignore', openSync(log, 'w'), 'pipe'],
    env: {
      NODE_OPTIONS: process.env.NODE_OPTIONS,
      ONEACCESS_SQLITE_DRIVER: process.env.ONEACCESS_SQLITE_DRIVER,
      ONEACCESS_TOKEN: KEYS.token,
      ONEACCESS_SIGNATURE_KEY: KEYS.signatureKey,
      ONEACCESS_ENCRYPTION_KEY: KEYS.encryptionKey,
      ADMIN_TOKEN,
      HOST: '127.0.0.1',
      PORT: '0',
      ...settings,
    },
  });
  children.add(child);
  let errors = '';
  child.stderr.on('data', (chunk) => (errors += chunk));
  const ended = once(child, 'close').then(([status]) => {
    assert.equal(status, expectedStatus, errors);
    return Number(/peak (\d+)/.exec(errors)[1]) / 1024;
  });
  return { child, ended, output: () => readFileSync(log, 'utf8') };
}

export async function start(command, settings) {
  const { child, ended, output } = run(command, settings);
  const [origin, port] = await until(() => /http:\/\/127\.0\.0\.1:(\d+)/.exec(output()));
  const api = async (path, method = 'GET') => {
    const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
    const [response] = await once(
      request(`${origin}/api/v1${path}`, { method, headers }).end(),
      'response',
    );
    assert.ok([200, 202].includes(response.statusCode), `HTTP ${response.statusCode} for ${path}`);
    return json(response);
  };
  const peakSoFar = () =>
    /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1] / 1024;
  const signal = (name) => child.kill(name);
  return { port: Number(port), api, output, peakSoFar, signal, stop: () => (child.kill(), ended) };
}

/** With the flag that `npm start` and the image give the service. */
const NODE_OPTIONS = `--max-semi-space-size=16 ${process.env.NODE_OPTIONS ?? ''}`;

export function startOurs(DATABASE_URL, more) {
  return start([MAIN, 'serve'], { DATABASE_URL, NODE_OPTIONS, ...more });
}

/** A built checkout of another release, to run beside ours. */
export const { PREVIOUS } = process.env;

export const startPrevious = (DATABASE_URL, more) =>
  start([join(PREVIOUS, MAIN), 'serve'], { DATABASE_URL, NODE_OPTIONS, ...more });

export async function until(check, limitMs = 300_000) {
  for (const deadline = Date.now() + limitMs; Date.now() < deadline; await sleep(50)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error('Gave up waiting');
}
