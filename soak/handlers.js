// Keeps a copy of the directory, as a file of lines. Files beside it tell it to fail or to crash.
import { appendFileSync, existsSync, rmSync, writeFileSync } from 'node:fs';

let hasWorked = false;

function handle({ subjectId, record, previous, sequence }) {
  if (!hasWorked) writeFileSync('worker', String(process.pid));
  hasWorked = true;
  if (existsSync('crash')) {
    rmSync('crash');
    process.kill(process.pid, 'SIGKILL');
  }
  const fails = existsSync('fail');
  if (fails && sequence % 2) throw new Error('Before its effect');
  const state = record && [record.attributes.n, record.disabled, record.organizationId];
  // Keyed by username, so that a rehire who overtook the delete would show.
  appendFileSync('copy', `${JSON.stringify([(record ?? previous).username, subjectId, state])}\n`);
  if (!fails) return undefined;
  return new Promise(() =>
    setImmediate(() => {
      throw new Error('After its effect, in a callback of its own');
    }),
  );
}

export default [{ name: 'copy', on: '*', concurrency: 8, handle }];
