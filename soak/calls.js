import assert from 'node:assert/strict';
import { createReadStream, writeFileSync } from 'node:fs';

/** The plain handlers. The one that keeps accounts has its own checks, in crm/. */
export const HANDLERS = ['access', 'copy'];

/** What the handlers were called with, from the file that they write. */
export class Calls {
  /** By handler, the numbers of the events that it got. */
  got = { access: new Set(), copy: new Set() };
  /** The accounts that `copy` keeps. By username, so that a rehire who overtook the delete shows. */
  accounts = new Map();
  /** The ids that a replay has presented. */
  replayed = new Set();
  /** The usernames that a call has shown as active. */
  opened = new Set();
  /** By id, the number of the newest event that `copy` has seen. */
  newest = new Map();
  #offset = 0;

  constructor(path) {
    this.path = path;
    writeFileSync(path, '');
  }

  /** Reads on from where it stopped, up to the last whole line. The file is ASCII. */
  async read() {
    let rest = '';
    for await (const chunk of createReadStream(this.path, { start: this.#offset })) {
      const lines = (rest + chunk).split('\n');
      rest = lines.pop();
      for (const line of lines) {
        this.#offset += line.length + 1;
        this.#take(JSON.parse(line));
      }
    }
  }

  #take({ handler, kind, n, id, username, state, isSelected }) {
    assert(isSelected, `${handler} was called with event ${n}, which is outside its \`on\``);
    if (kind === 'callback') this.got[handler].add(n);
    if (handler !== 'copy') return;
    if (kind === 'replay') return this.#close(id, username);

    assert(
      n >= (this.newest.get(id) ?? 0),
      `The handler got an older state of ${username} after a newer`,
    );
    this.newest.set(id, n);
    if (state) this.accounts.set(username, state);
    else this.accounts.delete(username);
    if (state && !state[2]) this.opened.add(username);
  }

  /** A replay disables whichever account has the username, so the wrong one would show. */
  #close(id, username) {
    this.replayed.add(id);
    const account = this.accounts.get(username);
    if (account) account[2] = true;
  }
}
