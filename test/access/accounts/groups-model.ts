// A company, a system with groups, and the rules between them, as a test knows them. It asks the
// receiver nothing.
import { setImmediate as nextTurn } from 'node:timers/promises';

export interface Fields {
  state: 'active' | 'disabled' | 'deleted';
  department: string;
  title: string;
  mobile: string;
}

/** Why the receiver owes someone a delivery. A `refresh` is a backfill, or a department's change. */
export interface Cause {
  kind: 'event' | 'push' | 'review' | 'refresh';
  /** Of an event that changed someone who was active. */
  change?: { before: Fields; after: Fields };
  sequence?: number;
  isAboutLeaver?: boolean;
  /** It justifies what it takes, but demands nothing, since its delivery may never run. */
  isUncertain?: boolean;
}

/** A record in the directory. Someone who is rehired has several, with one username. */
export interface User extends Fields {
  id?: string;
  username: string;
  causes: Cause[];
}

interface Row {
  id: number;
  username: string;
  active: boolean;
  /** In lower case, unlike what `groupsOf` gives. */
  groups: Set<string>;
  owner: User;
  isLocked?: boolean;
  /** The receiver cannot tell a lock after that from its own close. */
  hasFailedToClose?: boolean;
  /** Whether it was closed for a leaver, and has had no `put` since. */
  isLeavers?: boolean;
  /** The groups that it had when it was last closed for a leaver, and has not left since. */
  toLeave?: Set<string>;
  /** Whether a call failed while its owner was a leaver, and it has had no `put` since. */
  hasTroubledLeaving?: boolean;
}

const isWanted = (codes: string[]) => codes.some((code) => /^(RD|OPS)-/.test(code));
const groupsFor = (codes: string[], title: string) => [...codes, `${title}s`];

export const isActive = ({ state }: Fields) => state === 'active';
const isPersonsWord = ({ kind }: Cause) => kind === 'push' || kind === 'review';

export class Company {
  readonly departments = new Map<string, { code: string; parentId?: string }>();
  readonly deletedDepartments = new Set<string>();
  readonly users: User[] = [];
  readonly rows: Row[] = [];
  /** How often a call, such as `leave p3`, is still to fail. */
  readonly trouble = new Map<string, number>();
  /** The usernames for which a call has failed. */
  readonly troubled = new Set<string>();
  /** What the trail should have. */
  readonly deeds: { user: User; deed: string }[] = [];
  readonly story: string[] = [];
  readonly faults: string[] = [];
  /** The accounts that count towards the limit. That is unclear if a person asked too. */
  private readonly counted = { surely: new Set<string>(), perhaps: new Set<string>() };

  /** @param limit How many who work here may lose their accounts by events. */
  constructor(private readonly limit: number) {}

  /** The department and those above it, as far as they exist. */
  pathOf(id: string | undefined): string[] {
    const department = this.departments.get(id!);
    return department ? [id!, ...this.pathOf(department.parentId)] : [];
  }

  isDue(fields: Fields) {
    return isActive(fields) && isWanted(this.codesOf(fields));
  }

  groupsDue(fields: Fields) {
    const groups = this.isDue(fields) ? groupsFor(this.codesOf(fields), fields.title) : [];
    return groups.map((group) => group.toLowerCase());
  }

  rowOf(user: User) {
    return this.rows.find(({ owner }) => owner === user);
  }

  /** What a review should say of them. */
  findingsOn(user: User): string[] {
    const row = this.rowOf(user);
    const extra = this.extraOf(user).map((group) => `extra-group ${group}`);
    if (!this.isDue(user)) return row?.active ? [isActive(user) ? 'unwanted' : 'leaver'] : extra;
    if (row?.isLocked) return ['locked', ...extra];
    if (!row?.active) return ['missing'];
    const missing = this.groupsDue(user).filter((group) => !row.groups.has(group));
    return [...extra, ...missing.map((group) => `missing-group ${group}`)];
  }

  /** Holds the receiver to what a cause demands, now that its delivery has ended. */
  judgeEnd(user: User, cause: Cause) {
    const row = this.rowOf(user);
    const forbid = (isWrong: unknown, fault: string) =>
      this.forbid(isWrong, `After the ${cause.kind}, ${user.username} ${fault}`);
    const findings = this.findingsOn(user);
    const missing = findings.filter((finding) => finding.startsWith('missing'));
    forbid(missing.length > 0, `has ${missing.join(', ')}`);
    forbid(cause.kind === 'push' && findings.includes('locked'), 'is still locked');

    const takesAll = !isActive(user) || isPersonsWord(cause);
    if (row?.active && !this.isDue(user)) {
      const others = [...this.counted.perhaps].filter((other) => other !== user.username);
      const isTaken = takesAll || (this.takesAccount(cause) && others.length < this.limit);
      return forbid(isTaken, 'still has an open account');
    }
    const kept = this.extraOf(user).filter((group) => takesAll || this.takesGroup(cause, group));
    forbid(kept.length > 0, `is still in ${kept.join(', ')}`);
  }

  /** The handler's functions. They read the receiver's tree, and each call is judged by ours. */
  readonly accounts = {
    wants: async (user, { directory }) => isWanted(await codesIn(directory, user)),
    groupsOf: async (user, { directory }) =>
      groupsFor(await codesIn(directory, user), user.attributes.title),
    list: () => this.rows.map(shown),
    find: ({ id, username }) => {
      const row = this.rows.find((one) => (username ? one.username === username : one.id === id));
      return row && shown(row);
    },
    put: ({ id, username }, account) => {
      // The reply with a new record's id may still be on its way to us.
      const user = this.users.find((one) => one.id === id) ?? this.users.at(-1)!;
      let row = this.rows.find((one) => one.id === account?.id);
      this.judgePut(user, row);
      const isOpening = !row?.active || row.hasFailedToClose;
      if (row)
        Object.assign(row, {
          owner: user,
          hasFailedToClose: false,
          isLeavers: false,
          hasTroubledLeaving: false,
        });
      return this.call('put', user, isOpening && 'account.open', () => {
        row ??= this.add(username, user);
        return shown(Object.assign(row, { active: true, isLocked: false }));
      });
    },
    close: ({ id }) => {
      const row = this.rows[id - 1];
      if (row.active) this.judgeClose(row.owner);
      row.hasFailedToClose = row.active;
      return this.call('close', row.owner, row.active && 'account.close', () => {
        row.isLeavers ||= !isActive(row.owner);
        if (!isActive(row.owner)) row.toLeave = new Set(row.groups);
        Object.assign(row, { active: false, hasFailedToClose: false });
      });
    },
    join: ({ id }, name: string) => {
      const [{ owner, active, groups }, group] = [this.rows[id - 1], name.toLowerCase()];
      this.forbid(!active, `The closed account of ${owner.username} joined ${group}`);
      this.forbid(!this.groupsDue(owner).includes(group), `${owner.username} is not due ${group}`);
      return this.call('join', owner, `group.join ${group}`, () => groups.add(group));
    },
    leave: ({ id }, name: string) => {
      const [row, group] = [this.rows[id - 1], name.toLowerCase()];
      this.judgeLeave(row, group);
      return this.call('leave', row.owner, `group.leave ${group}`, () => {
        row.groups.delete(group);
        row.toLeave?.delete(group);
      });
    },
  };

  private judgePut(user: User, row: Row | undefined) {
    const { username, causes } = user;
    this.forbid(!this.isDue(user), `${username} is due no account`);
    if (!row) return;
    this.forbid(row.username !== username, `${username} got the account of ${row.username}`);
    const isPushed = causes.some(({ kind }) => kind === 'push');
    this.forbid(row.isLocked && !isPushed, `${username} was locked by hand`);
    const isRehire = row.owner !== user;
    this.forbid(isRehire && row.active, `${username} got their old account before it was closed`);

    const kept = [...row.groups].filter(
      (group) => row.toLeave?.has(group) && !this.groupsDue(user).includes(group),
    );
    this.forbid(row.isLeavers && kept.length > 0, `${username} came back with ${kept.join(', ')}`);
  }

  private judgeClose(user: User) {
    if (!isActive(user)) return;
    const { surely, perhaps } = this.counted;
    const isAsked = user.causes.some(isPersonsWord);
    const isTaken = user.causes.some((cause) => this.takesAccount(cause));
    this.forbid(this.isDue(user), `${user.username} lost an account that they are due`);
    this.forbid(!isAsked && !isTaken, `${user.username} lost an account that nobody took`);
    if (isTaken) perhaps.add(user.username);
    if (!isAsked) surely.add(user.username);
    this.forbid(surely.size > this.limit, `${user.username} lost an account beyond the limit`);
  }

  private judgeLeave({ owner, active, isLeavers, hasTroubledLeaving }: Row, group: string) {
    const lost = `${owner.username} lost ${group}`;
    this.forbid(this.groupsDue(owner).includes(group), `${lost}, which they are due`);
    this.forbid(active && !this.isDue(owner), `${lost} before their account was closed`);
    const isTaken = owner.causes.some(
      (cause) =>
        isPersonsWord(cause) || this.takesGroup(cause, group) || (isLeavers && cause.isAboutLeaver),
    );
    this.forbid(
      isActive(owner) && !isTaken && !(hasTroubledLeaving && !active),
      `${lost}, which nobody took`,
    );
  }

  /** Of an account that is not due now. */
  private takesAccount({ change }: Cause) {
    if (!change) return false;
    const { before, after } = change;
    const hasMoved = before.department !== after.department;
    return this.isDue(before) || (hasMoved && this.deletedDepartments.has(before.department));
  }

  /** Of a group that is not due now. */
  private takesGroup({ change }: Cause, group: string) {
    return change !== undefined && this.groupsDue(change.before).includes(group);
  }

  private extraOf(user: User) {
    const due = this.groupsDue(user);
    return [...(this.rowOf(user)?.groups ?? [])].filter((group) => !due.includes(group));
  }

  private codesOf({ department }: Fields) {
    return this.pathOf(department).map((id) => this.departments.get(id)!.code);
  }

  private add(username: string, owner: User): Row {
    const isTaken = this.rows.some((row) => row.username === username);
    this.forbid(isTaken, `${username} got a second account`);
    this.rows.push({ id: this.rows.length + 1, username, owner, active: true, groups: new Set() });
    return this.rows.at(-1)!;
  }

  private async call<T>(verb: string, user: User, deed: string | false | undefined, work: () => T) {
    await nextTurn();
    const name = `${verb} ${user.username}`;
    const failures = this.trouble.get(name) ?? 0;
    const outcome = failures > 0 ? 'failed' : 'done';
    this.story.push(`  ${name}: ${deed || 'no news'} ${outcome}`);
    if (deed) this.deeds.push({ user, deed: `${deed} ${outcome}` });
    if (failures === 0) return work();
    this.trouble.set(name, failures - 1);
    this.troubled.add(user.username);
    const row = this.rowOf(user);
    if (row && !isActive(user)) row.hasTroubledLeaving = true;
    throw new Error('The system is down');
  }

  private forbid(isWrong: unknown, fault: string) {
    if (isWrong) this.faults.push(fault);
  }
}

function shown({ id, username, active, groups }: Row) {
  return { id, username, active, email: `${username}@example.com`, groups: [...groups] };
}

async function codesIn(directory, { organizationId }): Promise<string[]> {
  const own = await directory.getOrganization(organizationId);
  return own ? [own, ...(await directory.ancestors(organizationId))].map(({ code }) => code) : [];
}
