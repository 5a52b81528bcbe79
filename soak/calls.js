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
  /** The ids that a call has shown as active, other than by a rename. */
  opened = new Set();
  /** By id, the number of the newest event that `copy` has seen. */
  newest = new Map();
  #usernames = new Map();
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

  #take({ handler, kind, sent, n, id, username, isRename, state, isSelected }) {
    assert(isSelected, `${handler} was called with event ${n}, which is outside its \`on\``);
    this.got[handler].add(sent);
    // Only the id is known of someone who was disabled before a sync brought them.
    if (handler !== 'copy' || !username) return;
    if (kind === 'replay') return this.#close(id, username);

    assert(
      n >= (this.newest.get(id) ?? 0),
      `The handler got an older state of ${username} after a newer`,
    );
    this.newest.set(id, n);
    const former = this.#usernames.get(id);
    if (this.accounts.get(former)?.[0] === id) this.accounts.delete(former);
    this.#usernames.set(id, username);
    if (state) this.accounts.set(username, state);
    else this.accounts.delete(username);
    if (state && !state[2] && !isRename) this.opened.add(id);
  }

  /** A replay disables whichever account has the username, so the wrong one would show. */
  #close(id, username) {
    this.replayed.add(id);
    const account = this.accounts.get(username);
    if (account) account[2] = true;
  }
}
