import { ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { afterTest, scratchFolder } from './cleanup.js';
import { ENV, environmentWith, MAIN } from './service.js';

// Jest loads our modules anew for each file, but not Node's own, so this lasts as long as the worker.
const idle: ChildProcess[] = (ChildProcess[Symbol.for('idle commands')] ??= []);

/**
 * Like `cli`, but in a process that the tests of a worker share, so that loading Nest and TypeORM costs
 * its second only once. Use `cli` where the process is the point: for `serve`, a `.env` file, Node's
 * own variables, or how a command exits.
 */
export async function warmCli(
  args: string[],
  { env = ENV, input = '' }: { env?: Record<string, string>; input?: string | Buffer } = {},
): Promise<{ status: number; stdout: string; stderr: string }> {
  const child =
    idle.pop() ??
    fork('test/support/warm-cli.process.js', [MAIN], {
      env: environmentWith({}),
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
  child.channel!.ref();
  child.send({ args, env: environmentWith(env), input, cwd: scratchFolder() });
  let isDone = false;
  afterTest(() => isDone || child.kill('SIGKILL'));
  const [result] = await once(child, 'message');
  isDone = true;
  child.unref();
  child.channel!.unref();
  idle.push(child);
  // Jest's equality does not know an object that was made outside its sandbox.
  return { ...result };
}
