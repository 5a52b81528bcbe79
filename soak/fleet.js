import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { OneAccessSender } from 'oneaccess-receiver/protocol';
import { until } from './support.js';

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const secret = () => randomBytes(8).toString('hex');
const KEYS = { token: secret(), signatureKey: secret(), encryptionKey: secret() };
const ADMIN_TOKEN = secret();

/** Two replicas, each started again whenever it ends. */
export class Fleet {
  replicas = [{}, {}];
  #isStopping = false;
  #turn = 0;
  #signer = new OneAccessSender({ url: '', ...KEYS });

  constructor(store, folder, sabotage) {
    Object.assign(this, { store, folder, sabotage });
  }

  start() {
    for (const replica of this.replicas) this.#run(replica);
    return this.whole();
  }

  whole() {
    return until('both replicas', () => this.replicas.every(({ origin }) => origin));
  }

  async stop() {
    this.#isStopping = true;
    await Promise.all(this.replicas.map((replica) => this.kill(replica, 'SIGKILL')));
  }

  kill({ child, ended }, signal) {
    child?.kill(signal);
    return ended;
  }

  envelope(type, message, timestamp) {
    return this.#signer.envelope(type, message, { timestamp });
  }

  /** Sends it again after a 500 or silence, as an administrator would, until it is answered. */
  post(envelope) {
    return until('an answer', async () => {
      const reply = await this.#any()
        ?.sender.post(envelope)
        .catch(() => undefined);
      return reply?.code !== '500' && reply;
    });
  }

  api(path, method = 'GET') {
    const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
    return until(path, async () => {
      const origin = this.#any()?.origin;
      if (!origin) return undefined;
      const answer = fetch(`${origin}/api/v1${path}`, {
        method,
        headers,
        signal: AbortSignal.timeout(30_000),
      });
      return answer
        .then((response) => response.json().then((body) => response.ok && body))
        .catch(() => undefined);
    });
  }

  #any() {
    const up = this.replicas.filter(({ origin }) => origin);
    return up[(this.#turn += 1) % up.length];
  }

  #run(replica) {
    const hook = this.sabotage ? ['--import', beside('sabotage.js')] : [];
    const child = spawn(process.execPath, [...hook, beside('../dist/src/main.js'), 'serve'], {
      cwd: this.folder,
      stdio: ['ignore', 'pipe', 'ignore'],
      env: {
        ...this.store.env,
        ONEACCESS_TOKEN: KEYS.token,
        ONEACCESS_SIGNATURE_KEY: KEYS.signatureKey,
        ONEACCESS_ENCRYPTION_KEY: KEYS.encryptionKey,
        // A duplicate may be of an event from many faults ago.
        ONEACCESS_TIMESTAMP_TOLERANCE: '1d',
        ONEACCESS_HANDLERS: beside('handlers.js'),
        ONEACCESS_RETRY_SCHEDULE: Array(50).fill('200ms').join(),
        ADMIN_TOKEN,
        HOST: '127.0.0.1',
        PORT: '0',
        SABOTAGE: this.sabotage,
        NODE_COMPILE_CACHE: `${this.folder}/cache`,
      },
    });
    const lines = createInterface({ input: child.stdout }).on('line', (line) => {
      const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(line) ?? [];
      if (!origin) return;
      Object.assign(replica, {
        origin,
        sender: new OneAccessSender({ url: `${origin}/callback`, ...KEYS }),
      });
      lines.close();
      child.stdout.resume();
    });
    const ended = once(child, 'exit').then(() => {
      replica.origin = undefined;
      if (!this.#isStopping) this.#run(replica);
    });
    Object.assign(replica, { child, ended });
  }
}
