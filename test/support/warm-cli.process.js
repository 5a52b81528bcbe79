// The process behind warmCli. For each message it runs the built main.js anew, as if just started.
import { Console } from 'node:console';
import { Readable, Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';

const main = pathToFileURL(process.argv[2]);
const { settingSources } = await import(new URL('surfaces/cli/load-settings.js', main));
let runs = 0;

function replaceStream(name, value) {
  Object.defineProperty(process, name, { value, configurable: true });
}

/** Returns what gives the text written so far. */
function capture(name) {
  const chunks = [];
  replaceStream(name, new Writable({ write: (chunk, _, done) => (chunks.push(chunk), done()) }));
  return () => Buffer.concat(chunks).toString();
}

process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));

process.on('message', async ({ args, env, input, cwd }) => {
  process.chdir(cwd);
  process.argv.splice(2, Infinity, ...args);
  process.env = env;
  // The command keeps the environment that it first saw.
  settingSources()[0] = { ...env };
  process.exitCode = undefined;
  process.removeAllListeners('exit');

  replaceStream('stdin', Readable.from([Buffer.from(input)]));
  const [stdout, stderr] = [capture('stdout'), capture('stderr')];
  globalThis.console = new Console(process.stdout, process.stderr);

  let result;
  process.exit = (status = process.exitCode ?? 0) => {
    result ??= { status, stdout: stdout(), stderr: stderr() };
    throw new Error('The command has exited');
  };
  await import(`${main}?run=${(runs += 1)}`).catch((error) => {
    result ??= { status: 1, stdout: stdout(), stderr: stderr() + error.stack };
  });
  process.send(result);
});
