import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

const PAGE = 100;

/**
 * Stands in for the system whose accounts `crm` keeps. It lives in the soak's own process, so it
 * outlasts every kill and restore.
 */
export class System {
  /**
   * An account's id is its place here, so no id is used twice. Its `userId` and `spells`, the times
   * when it was open, are for the checks. The receiver never sees them.
   */
  accounts = [];
  byUserId = new Map();
  /** Each thing that it was asked to do and that would have harmed someone. */
  wrongs = [];
  counts = { failures: 0, setAside: 0 };
  #byUsername = new Map();
  #lostStretches = [];
  #server = createServer((request, response) => this.#serve(request, response));

  constructor(random) {
    this.random = random;
  }

  async start() {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${this.#server.address().port}`;
    return this;
  }

  /** A restore has made the receiver forget what it did here since that time. */
  noteRestore(since) {
    this.#lostStretches.push([since, Date.now()]);
  }

  isForgotten(time) {
    return this.#lostStretches.some(([from, to]) => from <= time && time <= to);
  }

  /** Frees an account's username. */
  rename(account) {
    this.#byUsername.delete(account.username);
    account.username = `former-${account.id}`;
    this.#byUsername.set(account.username, account);
  }

  #calls = {
    list: ({ from }) => this.accounts.slice(from, from + PAGE),
    find: ({ id, username }) => (username ? this.#byUsername.get(username) : this.accounts[id]),
    put: ({ id = this.accounts.length, userId, ...fields }) => {
      const account = this.accounts[id] ?? { id, userId, spells: [] };
      const { username } = fields;
      if ((this.#byUsername.get(username) ?? account) !== account) throw new Error('Name in use');
      if (account.userId !== userId) this.wrongs.push(`${username} got someone else's account`);
      if ((this.byUserId.get(userId) ?? account) !== account)
        this.wrongs.push(`${username} got a second account`);

      if (!account.active) account.spells.push({ from: Date.now(), to: Infinity });
      this.#byUsername.delete(account.username);
      this.accounts[id] = Object.assign(account, fields, { active: true });
      this.#byUsername.set(username, account);
      this.byUserId.set(userId, account);
      return account;
    },
    close: ({ id }) => {
      const account = this.accounts[id];
      // Only reading the account back shows that this one did nothing.
      if (!account.active || this.#failsOneIn(50)) return;
      account.active = false;
      account.spells.at(-1).to = Date.now();
    },
    setAside: ({ id }) => {
      const account = this.accounts[id];
      if (account.active) this.wrongs.push(`The open account ${account.username} was set aside`);
      this.counts.setAside += 1;
      this.rename(account);
    },
  };

  async #serve(request, response) {
    const name = request.url.slice(1);
    // A list has so many pages that a large one would hardly ever come through.
    const failNowAndThen = () => {
      if (name !== 'list' && this.#failsOneIn(400)) throw new Error('Unavailable');
    };
    try {
      const values = await json(request);
      failNowAndThen();
      const result = JSON.stringify(this.#calls[name](values) ?? null, (key, value) =>
        key === 'userId' || key === 'spells' ? undefined : value,
      );
      // A slow answer is out of date when it arrives.
      if (this.random(50) === 0) await sleep(this.random(40));
      failNowAndThen();
      response.end(result);
    } catch (error) {
      response.writeHead(500).end(error.message);
    }
  }

  #failsOneIn(count) {
    const fails = this.random(count) === 0;
    if (fails) this.counts.failures += 1;
    return fails;
  }
}
