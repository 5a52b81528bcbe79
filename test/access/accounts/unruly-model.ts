// A system that fails, lags, lands calls late, loses pages, goes back to backups and is changed by
// hand. It knows whose each account is, and shows the receiver only id, username, email and active.
//
// It leaves out what no receiver could tell:
// - Neither a hand nor a late call gives an account a reused id together with a username that the id
//   has had before. No account gets another person's email.
// - Reads lag by less than 10 seconds, and never behind a hand. A late call lands within 45 seconds.
// - It keeps emails. Without them, a reused id looks just like a renamed account.
//
// An account `isDisguised` once hands or a backup have changed two of its id, username and email,
// unless it has stayed open under its id. So is one that they have left beside the person's linked
// account. Nobody but its person may get it, but the receiver need only report it, even where the
// email alone could have told whose it is.

const same = (one: string, other: string) => one.toLowerCase() === other.toLowerCase();
const shown = ({ id, username, email, active }) => ({ id, username, email, active });

const PAGE_SIZE = 2;

/** @param judge Hears of each call that could change something, with the account that it would reach. */
export function unrulySystem({ deletes, judge }) {
  /**
   * Beside what is shown, each has its `person` unless it is a stranger's, the record that it was last
   * `putFor`, and in `unknown` those of its id, username and email that are not as the receiver left them.
   */
  let rows: any[] = [];
  let lastId = 0;
  const backups: { rows: any[]; lastId: number }[] = [];
  const earlierNames: { id: number; username: string; row: number }[] = [];
  let lastKey = 0;
  /** What reads show from which time on, oldest first. */
  let views = [{ from: 0, accounts: [] as any[] }];
  let lateCalls: { at: number; land: () => void }[] = [];
  const trouble = {
    /** What becomes of the next calls: `down`, `killed`, or the milliseconds after which one lands. */
    calls: [] as (string | number)[],
    lag: 0,
    /** The id of an account whose page `list` loses. */
    lostId: undefined as number | undefined,
  };

  const withId = (id) => rows.find((row) => row.id === Number(id));
  const named = (username: string) => rows.find((row) => same(row.username, username));
  const visible = () => views.findLast(({ from }) => from <= Date.now())!.accounts;

  function publish(from: number) {
    views = [...views.filter((view) => view.from <= from), { from, accounts: rows.map(shown) }];
    earlierNames.push(...rows.map(({ id, username, key }) => ({ id, username, row: key })));
  }

  function add(fields) {
    if (named(fields.username)) throw new Error(`${fields.username} is taken`);
    backups.push(structuredClone({ rows, lastId }));
    rows.push({ ...fields, id: ++lastId, key: ++lastKey, active: true, unknown: new Set(['id']) });
    return rows.at(-1);
  }

  function remove(row) {
    rows = rows.filter((other) => other !== row);
  }

  /** A killed call has its effect, and the receiver never hears of it. */
  function call(effect) {
    const fate = trouble.calls.shift();
    const land = (at: number) => {
      const result = effect(fate);
      publish(at + trouble.lag);
      return result;
    };
    if (fate === 'down') throw new Error('The system is down');
    if (typeof fate === 'number') {
      const at = Date.now() + fate;
      lateCalls.push({ at, land: () => land(at) });
      throw new Error('The request timed out');
    }
    const result = land(Date.now());
    if (fate === 'killed') throw new Error('Killed');
    return result;
  }

  /** The receiver has seen the account as it is, and has taken it for its person's. */
  function recognise(row) {
    row.unknown.clear();
    row.isDisguised = false;
    // A user has one link, so any other account of theirs is now nobody's.
    for (const other of rows) {
      if (other !== row && other.person === row.person && other.isMeddled) other.isDisguised = true;
    }
  }

  function reach(name: string, account, user?) {
    const row = account && withId(account.id);
    if (row || !account) judge(name, row, user);
    if (row?.person && name !== 'setAside') recognise(row);
  }

  const accounts = {
    list() {
      const pageOf = (index: number) => Math.floor(index / PAGE_SIZE);
      const lost = pageOf(visible().findIndex(({ id }) => id === trouble.lostId));
      return visible().filter((_, index) => pageOf(index) !== lost);
    },
    find: ({ id, username }) =>
      visible().find((one) => (username ? same(one.username, username) : one.id === id)),
    put(user, account) {
      reach('put', account, user);
      const { id: putFor, username, email } = user;
      const person = user.attributes.employeeNo;
      return call((fate) => {
        if (!account && typeof fate === 'number' && !isFreeForNew(username)) return undefined;
        const row = account ? withId(account.id) : add({ username, person });
        if (!row) throw new Error('There is no such account');
        if ((named(username) ?? row) !== row) throw new Error(`${username} is taken`);
        Object.assign(row, { username, email, putFor, active: true });
        Object.assign(row, { isLocked: false, isReopened: false });
        if (fate === undefined) recognise(row);
        return shown(row);
      });
    },
    close(account) {
      reach('close', account);
      call(() => {
        const row = withId(account.id);
        if (deletes) remove(row);
        else if (row) row.active = false;
      });
    },
    setAside(account) {
      reach('setAside', account);
      call(() => Object.assign(withId(account.id) ?? {}, { username: `left-${account.id}` }));
    },
  };

  /** An open account under a linked id is always the receiver's business, whatever it looks like. */
  function meddle(row, fields, ...unknown: string[]) {
    Object.assign(row, fields, { isMeddled: true });
    for (const field of unknown) row.unknown.add(field);
    if (row.unknown.size > 1 && (row.unknown.has('id') || !row.active)) row.isDisguised = true;
    publish(Date.now());
  }

  const isFree = (username: string, { id, key }) =>
    !named(username) &&
    !earlierNames.some((one) => one.id === id && one.row !== key && same(one.username, username));

  const isFreeForNew = (username: string) => isFree(username, { id: lastId + 1, key: 0 });

  const byHand = {
    lock: (row) => meddle(row, { active: false }),
    reopen: (row) => row.active || meddle(row, { active: true, isLocked: false, isReopened: true }),
    rename: (row, username: string) =>
      isFree(username, row) && meddle(row, { username }, 'username'),
    changeEmail: (row) => meddle(row, { email: `${++lastKey}@example.net` }, 'email'),
    drop(row) {
      remove(row);
      publish(Date.now());
    },
    remake(row) {
      byHand.drop(row);
      if (!isFreeForNew(row.username)) return;
      meddle(add(row), { isLocked: false, isReopened: true }, ...row.unknown);
    },
    addStranger(username: string) {
      if (!isFreeForNew(username)) return;
      meddle(add({ username, email: `${lastKey}@example.org` }), {});
    },
    /** Goes back to just before an account was made, so that its id is the next one again. */
    restore({ id }) {
      const before = rows;
      ({ rows, lastId } = backups.splice(id - 1)[0]);
      lateCalls = [];
      for (const row of rows) {
        const was = before.find(({ key }) => key === row.key);
        const last = was ?? before.findLast(({ person }) => person === row.person);
        const changed = ['id', 'username', 'email'].filter(
          (field) => (last ?? { ...row, id: 0 })[field] !== row[field] || last?.unknown.has(field),
        );
        const isReopened = !was?.active || was.isReopened;
        const isDisguised = row.isDisguised || was?.isDisguised;
        meddle(row, { isLocked: false, isReopened, isDisguised }, ...changed);
      }
      publish(Date.now());
    },
  };

  /** Lands the late calls whose time has come. */
  function catchUp() {
    const due = lateCalls.filter(({ at }) => at <= Date.now());
    lateCalls = lateCalls.filter((one) => !due.includes(one));
    for (const { land } of due.sort((left, right) => left.at - right.at)) {
      try {
        land();
      } catch {
        // Nobody waits for its answer any more.
      }
    }
  }

  return {
    accounts,
    trouble,
    byHand,
    catchUp,
    recognise,
    visible,
    withId,
    rows: () => rows,
    showAll: () => publish(Date.now()),
  };
}
