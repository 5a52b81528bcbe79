import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { OneAccessSender } from 'oneaccess-receiver/protocol';
import { until } from './support.js';

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const secret = () => randomBytes(8).toString('hex');
const KEYS = { token: secret(), signatureKey: secret(), encryptionKey: secret() };
const ADMIN_TOKEN = secret();

/** Two replicas, and the commands that an operator runs beside them. */
export class Fleet {
  replicas = [{}, {}];
  #children = new Set();
  #isClosed = false;
  #turn = 0;
  #signer = new OneAccessSender({ url: '', ...KEYS });

  /** @param env What every replica and command has, beside the store's. */
  constructor(store, folder, sabotage, env) {
    Object.assign(this, { store, folder, sabotage, env });
  }

  /** @param variables Where this release differs from the usual one. */
  async start(replica, variables = {}) {
    const child = this.#spawn(['serve'], variables);
    const errors = text(child.stderr);
    const ended = once(child, 'exit').then(() => (replica.origin = undefined));
    Object.assign(replica, { child, ended });
    for await (const line of createInterface({ input: child.stdout })) {
      [replica.origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(line) ?? [];
      if (replica.origin) break;
    }
    if (!replica.origin) throw new Error(`A replica did not start: ${await errors}`);
    child.stdout.removeAllListeners('data').resume();
    replica.sender = new OneAccessSender({ url: `${replica.origin}/callback`, ...KEYS });
  }

  async stop(replica, signal = 'SIGTERM') {
    if (!replica.origin) throw new Error('A replica had died by itself');
    replica.child.kill(signal);
    await replica.ended;
  }

  startAll(variables) {
    return Promise.all(this.replicas.map((replica) => this.start(replica, variables)));
  }

  stopAll() {
    return Promise.all(this.replicas.map((replica) => this.stop(replica)));
  }

  async kill(replica) {
    await this.stop(replica, 'SIGKILL');
    await this.replace(replica);
  }

  /** Starts a dead replica again, and spares the soak the wait until the dead one's leases end. */
  async replace(replica) {
    const { sql } = this.store;
    const [{ last }] = await sql('SELECT MAX(expires_at) AS last FROM oneaccess_subscriptions');
    await this.start(replica);
    const living = `SELECT DISTINCT owner FROM oneaccess_subscriptions WHERE expires_at > ${last}`;
    await until('both to renew', async () => (await sql(living)).length === this.replicas.length);
    for (const table of ['oneaccess_subscriptions', 'oneaccess_leases']) {
      await sql(`UPDATE ${table} SET expires_at = 0 WHERE owner NOT IN (${living})`);
    }
  }

  async close() {
    this.#isClosed = true;
    await Promise.all(
      [...this.#children].map((child) => (child.kill('SIGKILL'), once(child, 'exit'))),
    );
  }

  /** Runs a command with `--json`, and returns what it printed. */
  async command(...words) {
    const child = this.#spawn([...words, '--json']);
    const [[status], output, errors] = await Promise.all([
      once(child, 'exit'),
      text(child.stdout),
      text(child.stderr),
    ]);
    // With 2 it has worked, and has found something to report.
    if (status !== 0 && status !== 2) throw new Error(`${words[0]} failed: ${errors}`);
    return JSON.parse(output);
  }

  /** Reviews `crm` by the command. The system fails now and then, so it tries a few times. */
  async review(flagsNow = () => []) {
    for (let left = 5; ; left -= 1) {
      try {
        return await this.command('review', 'crm', ...flagsNow());
      } catch (error) {
        if (left === 0 || !/Unavailable|still open/.test(error.message)) throw error;
      }
    }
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

  /** Asks again through an outage. A refusal throws, with its `status`. */
  async api(path, method = 'GET', values = undefined) {
    const { status, body } = await until(path, () =>
      this.#ask(path, method, values).catch(() => false),
    );
    if (status < 400) return body;
    throw Object.assign(new Error(`${path} got ${status}: ${body.message}`), { status });
  }

  /** Every item of a list. */
  async *list(path, filter = '') {
    for (let cursor = ''; cursor !== null;) {
      const page = await this.api(`${path}?limit=1000${filter}${cursor && `&cursor=${cursor}`}`);
      yield* page.items;
      cursor = page.nextCursor;
    }
  }

  async #ask(path, method, values) {
    const response = await fetch(`${this.#any().origin}/api/v1${path}`, {
      method,
      headers: { authorization: `Bearer ${ADMIN_TOKEN}`, 'content-type': 'application/json' },
      body: JSON.stringify(values),
      signal: AbortSignal.timeout(30_000),
    });
    const [status, body] = [response.status, await response.json()];
    return status < 500 && { status, body };
  }

  #any() {
    const up = this.replicas.filter(({ origin }) => origin);
    return up[(this.#turn += 1) % up.length];
  }

  #spawn(words, variables) {
    if (this.#isClosed) throw new Error('The soak has ended');
    const hook = this.sabotage ? ['--import', beside('sabotage.js')] : [];
    const flags = ['--max-semi-space-size=16', '--import', beside('time.js'), ...hook];
    const child = spawn(process.execPath, [...flags, beside('../dist/src/main.js'), ...words], {
      cwd: this.folder,
      stdio: ['ignore', 'pipe', 'pipe'],
      env: {
        ...this.store.env,
        ...this.env,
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
        ...variables,
      },
    });
    this.#children.add(child);
    return child.on('exit', () => this.#children.delete(child));
  }
}
