import type { AccountSystem } from '../handlers/account-system.js';
import type { Account } from '../handlers/accounts.interface.js';
import type { Link, Links } from './links/links.js';
import type { Member, People } from './people.js';
import type { Roster, Rosters } from './roster.js';

/** Where the facts come from. A delivery asks the system, and the review looks in its list. */
export interface Sources {
  system: AccountSystem;
  people: People;
  links: Links;
  /** The account that has a link's id by now, whoever's it is. */
  withIdOf(link: Link): Promise<Account | undefined>;
  named(username: string): Promise<Account | undefined>;
  wants(member: Member): Promise<boolean>;
  groupsOf(member: Member): Promise<string[]>;
  roster(name: keyof Rosters): Promise<Roster>;
  openDeliveryOf(userId: string): Promise<{ id: number } | null>;
  /** Whether the username is enough for a match, in a system that keeps no emails. */
  trustsUsernames: boolean;
}
