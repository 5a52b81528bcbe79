import { setImmediate as letCallbacksIn } from 'node:timers/promises';
import { Groups } from '../../../platform/common/groups.js';
import { foldCase } from '../../../records/directory/rows.js';
import type { Account } from '../../handlers/accounts.interface.js';
import type { Target } from './target.interface.js';

/** Pages may shift while they are read, so a few accounts may come twice. */
const MAX_REPEATS = 10_000;

/** A system's accounts as `list` gave them, with only the fields that the review compares. */
export class AccountList {
  private readonly byId = new Map<string, Account>();
  private readonly byUsername = new Groups<Account>();

  /** Each group's name is kept once, however many are in it. */
  private readonly groupNames = new Map<string, string>();

  /** Returns the whole list, or throws. */
  static async read({ system, context, step }: Target): Promise<AccountList> {
    const [list, source] = [new AccountList(), system.list(context)];
    for (let count = 1; count <= list.byId.size + MAX_REPEATS; count += 1) {
      const { value } = await step(() => source.next());
      if (!value) return list.checked();
      list.add(value, system.keepsGroups ? system.groupsIn(value) : undefined);
      if (count % 250 === 0) await letCallbacksIn();
    }
    throw new Error('list gives the same accounts again and again. Check its paging');
  }

  get all(): Account[] {
    return [...this.byId.values()];
  }

  /** The ids of those without a usable username. */
  get nameless(): Account['id'][] {
    return this.byUsername.get('').map(({ id }) => id);
  }

  withId(id: string): Account | undefined {
    return this.byId.get(id);
  }

  named(username: string): Account | undefined {
    const namesakes = username ? this.byUsername.get(foldCase(username)) : [];
    return namesakes.find((account) => account.username === username) ?? namesakes[0];
  }

  /** If none of several has a username, `list` gives it under another key. */
  private checked(): this {
    if (this.byId.size < 2 || this.nameless.length < this.byId.size) return this;
    throw new Error('list returned no account whose username is text of 1 to 255 characters');
  }

  private add({ id, username, active, email }: Account, names?: string[]): void {
    if (this.byId.has(String(id))) return;
    const groups = names?.map((name) => {
      if (!this.groupNames.has(name)) this.groupNames.set(name, name);
      return this.groupNames.get(name) as string;
    });
    const account = { id, username, active, email, groups };
    this.byId.set(String(id), account);
    this.byUsername.add(foldCase(username), account);
  }
}
