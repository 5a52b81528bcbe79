import { countIn } from '../support.js';

const PAGE = 100;
const MAX_LAG_MS = 300;

const shown = ({ id, username, email, active, groups }) => ({
  id,
  username,
  email,
  active,
  groups,
});

/**
 * The system whose accounts `crm` keeps. It lives in the soak's own process, so it outlasts every kill
 * and restore, and it knows whose each account really is, which the receiver never sees.
 */
export class System {
  /** An account's id is its place here. Its `spells` are the times when it was open. */
  accounts = [];
  /** The account that was last put for each record. */
  byUserId = new Map();
  /** Each thing that it was asked to do and that would have harmed someone. */
  wrongs = [];
  /** Each call that could change access, with whether it did. */
  deeds = [];
  counts = { laggingReads: 0, setAside: 0 };
  /** When the receiver was last known to be right about everyone. */
  settledAt = 0;
  #byUsername = new Map();
  #byFormerUsername = new Map();

  constructor(company, random) {
    Object.assign(this, { company, random });
  }

  /** A restore has made the receiver forget what it did here since that time. */
  noteRestore(since) {
    for (const account of this.accounts) account.isForgotten ||= account.writtenAt >= since;
    for (const deed of this.deeds) deed.isForgotten ||= deed.at >= since;
  }

  add(username, owner) {
    const account = { id: this.accounts.length, owner, active: false, groups: [], spells: [] };
    this.accounts.push(account);
    this.rename(account, username);
    return account;
  }

  rename(account, username = `former-${account.id}`) {
    this.#byUsername.delete(account.username);
    this.#byFormerUsername.set(account.username, account);
    this.#byUsername.set(username, Object.assign(account, { username }));
  }

  setOpen(account, active) {
    if (active && !account.active) account.spells.push({ from: Date.now(), to: Infinity });
    if (!active && account.active) account.spells.at(-1).to = Date.now();
    account.active = active;
  }

  calls = {
    list: ({ from }) => this.accounts.slice(from, from + PAGE).map(shown),
    find: ({ id, username }) => {
      if (!username) return this.#read(this.accounts[id]);
      const holders = [this.#byUsername, this.#byFormerUsername].map((map) => map.get(username));
      return holders.map((one) => this.#read(one)).find((one) => one?.username === username);
    },
    put: ({ id, userId, employeeNo, username, email, n }) => {
      const person = this.company.byEmployeeNo.get(employeeNo);
      if (this.#byUsername.has(username) && this.#byUsername.get(username).id !== id)
        throw new Error('Name in use');
      const account = this.accounts[id] ?? this.add(username, person);
      if (account.owner !== person)
        this.wrongs.push(`${username} got someone else's account ${id}`);
      if (person.account && person.account !== account && !person.account.isForgotten)
        this.wrongs.push(`${username} got a second account`);
      this.#write(account, 'account.open', !account.active, id === undefined);
      this.rename(account, username);
      this.setOpen(Object.assign(account, { email, n }), true);
      this.byUserId.set(userId, (person.account = account));
      return shown(account);
    },
    close: ({ id }) => {
      const account = this.accounts[id];
      const { owner } = account;
      const isRightful = owner?.account === account && this.company.isDue(owner);
      if (isRightful && owner.undueAt < this.settledAt)
        this.wrongs.push(`${account.username} works here, and their account ${id} was closed`);
      // Only reading the account back shows that one in fifty did nothing.
      const works = account.active && this.random(50) > 0;
      this.#write(account, 'account.close', works);
      if (works) this.setOpen(Object.assign(account, { isReopenedByHand: false }), false);
    },
    setAside: ({ id }) => {
      const account = this.accounts[id];
      if (account.active && !account.isReopenedByHand)
        this.wrongs.push(`The open account ${account.username} was set aside`);
      countIn(this.counts, 'setAside');
      this.#write(account);
      this.rename(account);
    },
    join: ({ id, group }) => {
      const account = this.accounts[id];
      this.#write(account, `group.join ${group}`, !account.groups.includes(group));
      account.groups = [...new Set([...account.groups, group])];
    },
    leave: ({ id, group }) => {
      const account = this.accounts[id];
      this.#write(account, `group.leave ${group}`, account.groups.includes(group));
      account.groups = account.groups.filter((other) => other !== group);
    },
  };

  /** Comes before each change. For a moment after one in ten, reads show what was there before. */
  #write(account, action, hasEffect, isNew = false) {
    const at = (account.writtenAt = Date.now());
    if (action) this.deeds.push({ account, action, hasEffect, at });
    if (account.lag?.until > at || this.random(10) > 0) return;
    account.lag = { until: at + this.random(MAX_LAG_MS), view: isNew ? undefined : shown(account) };
  }

  #read(account) {
    if (!(account?.lag?.until > Date.now())) return account && shown(account);
    countIn(this.counts, 'laggingReads');
    return account.lag.view;
  }
}
