// The plain handlers add each call to a file, which calls.js reads. Files beside it make them misbehave.
import { appendFileSync, existsSync, renameSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { crm } from './crm/handler.js';

/** Only one replica can take the file away, so only one dies. */
function crashIfAsked() {
  if (!existsSync('crash')) return;
  renameSync('crash', 'crashed');
  process.kill(process.pid, 'SIGKILL');
}

function handler(name, on) {
  async function handle(event, { signal }) {
    const { subjectId: id, record, previous, sequence, source, payload, transitions } = event;
    crashIfAsked();
    while (existsSync('stall')) await sleep(50, undefined, { signal });
    const fails = existsSync('fail');
    if (fails && sequence % 2) throw new Error('Before its effect');

    const isReplay = source === 'backfill' && transitions.includes('USER_DEACTIVATED');
    const call = {
      handler: name,
      kind: isReplay ? 'replay' : source,
      sent: source === 'callback' && !payload.isSync ? payload.n : undefined,
      n: (record ?? previous)?.attributes.n,
      id,
      username: (record ?? previous)?.username,
      isRename: event.changed.includes('username') && previous !== null,
      state: record && [id, record.attributes.n, record.disabled, record.organizationId],
      isSelected: on.some((name) => name === event.type || transitions.includes(name)),
    };
    appendFileSync('calls', `${JSON.stringify(call)}\n`);
    if (!fails) return;
    await new Promise(() =>
      setImmediate(() => {
        throw new Error('After its effect, in a callback of its own');
      }),
    );
  }
  return { name, on, concurrency: 8, handle };
}

export default [
  handler('copy', ['CREATE_USER', 'UPDATE_USER', 'DELETE_USER']),
  handler('access', (process.env.ACCESS_ON ?? 'USER_DEACTIVATED').split(',')),
  crm,
];
