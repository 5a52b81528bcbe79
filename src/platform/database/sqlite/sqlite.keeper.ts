import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import type { SqliteDriver } from './sqlite.drivers.js';

/** It reads once, and lives until its input closes. A stop signal is meant for its parent alone. */
const PROGRAM = `
  const [path, library] = process.argv.slice(1);
  const { DatabaseSync, Database, OPEN_READONLY } = require(library);
  const read = 'PRAGMA busy_timeout = 4000; PRAGMA user_version';
  const report = (error) => (error ? process.exit(1) : console.log('ready'));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
  process.stdin.resume();
  if (DatabaseSync) report((globalThis.kept = new DatabaseSync(path, { readOnly: true })).exec(read));
  else (globalThis.kept = new Database(path, OPEN_READONLY)).exec(read, report);`;

/**
 * A process that does nothing but keep the database open, so that its locks stay in place.
 *
 * Our own cannot be relied on. When a handler closes any descriptor of the database's files, as
 * `readFileSync` does, POSIX drops every lock that this process has on them. The next connection
 * to close would then take itself for the last, and remove the log that we still write to.
 *
 * It is not enough to notice that harm at each commit. In a model without this process, that still
 * lost acknowledged rows in 19 of 20 trials. When `-shm` had been read too, the writer died of
 * SIGBUS in 9 of 20.
 */
export class LockKeeper {
  private child: ChildProcess | undefined;

  constructor(
    private readonly path: string,
    private readonly driver: SqliteDriver['name'],
  ) {}

  /** Starts the process unless it runs, and resolves once it holds the locks. */
  async start(): Promise<void> {
    if (this.child) return;
    const library =
      this.driver === 'builtin' ? 'node:sqlite' : createRequire(import.meta.url).resolve('sqlite3');
    const child = spawn(process.execPath, ['-e', PROGRAM, this.path, library], {
      // Reading extra certificates would take as long as the rest of its start.
      env: { ...process.env, NODE_OPTIONS: '', NODE_EXTRA_CA_CERTS: '' },
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    this.child = child.on('close', () => (this.child = undefined));
    await new Promise((resolve, reject) => {
      child.on('error', reject).on('exit', () => reject(new Error('It ended at once')));
      child.stdout.once('data', resolve);
    });
    for (const handle of [child, child.stdin as Socket, child.stdout as Socket]) handle.unref();
  }

  async stop(): Promise<void> {
    const { child } = this;
    child?.ref();
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }
}
