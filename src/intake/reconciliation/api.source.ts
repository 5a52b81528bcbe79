import { isObject } from '../../platform/common/json.js';
import { digitsAsText, toFlag } from '../events/payload.decorators.js';
import {
  type ListedOrganization,
  type ListedUser,
  type Listing,
  ListingError,
  type ListingSource,
} from './listing.interface.js';
import type { ManagementClient } from './management.client.js';

const PAGE = 100;
/** Ends a list that claims to have no end. */
const MAX_TOTAL = 2_000_000;

type Entry = Record<string, unknown>;

/** The application's accounts and organizations. OneAccess's own ids are translated into codes. */
export class ApiSource implements ListingSource {
  readonly kind = 'api';

  constructor(
    private readonly client: ManagementClient,
    private readonly onProgress?: (list: string, read: number, total: number) => void,
  ) {}

  async read(): Promise<Listing> {
    const entries: Entry[] = [];
    await this.each('organizations', 'org_id', (entry) => entries.push(entry));
    const codes = new Map(entries.map((entry) => [textOf(entry.org_id), textOf(entry.org_code)]));
    const codeOf = (id: unknown): string | null | undefined =>
      textOf(id) ? codes.get(textOf(id)) : null;

    const organizations = new Map<string, ListedOrganization>();
    for (const { org_code, name, disabled, parent_id } of entries) {
      const code = textOf(org_code);
      if (code)
        organizations.set(code, {
          name: textOf(name),
          disabled: flagOf(disabled),
          parentCode: codeOf(parent_id),
        });
    }

    const users = new Map<string, ListedUser>();
    await this.each('accounts', 'id', ({ account_name, account_type, name, disabled, org_id }) => {
      const username = textOf(account_name);
      if (!username) throw new ListingError({ code: 'accountUnnamed' });
      // Of two accounts with one name, an enabled one decides.
      if (users.get(username)?.disabled === false) return;
      users.set(username, {
        name: textOf(name),
        disabled: flagOf(disabled),
        organizationCode: codeOf(org_id),
        isOrphan: account_type === 'ORPHAN_ACCOUNT',
      });
    });
    return { users, organizations };
  }

  /** Throws unless it has seen exactly as many different entries as the list says it has. */
  private async each(
    list: string,
    idField: string,
    take: (entry: Entry) => unknown,
  ): Promise<void> {
    const ids = new Set<unknown>();
    let expected: number | undefined;
    // `offset` is a page number.
    for (let offset = 0; expected === undefined || ids.size < expected; offset += 1) {
      const { total, [list]: entries } = await this.client.get(
        `${list}?offset=${offset}&limit=${PAGE}`,
      );
      const page: unknown = total === 0 ? (entries ?? []) : entries;
      if (
        typeof total !== 'number' ||
        total > MAX_TOTAL ||
        !Array.isArray(page) ||
        !page.every(isObject)
      ) {
        throw new ListingError({ code: 'listMalformed', list });
      }
      expected ??= total;
      for (const entry of page) {
        ids.add(entry[idField] ?? entry.account_name);
        take(entry);
      }
      const due = Math.min((offset + 1) * PAGE, total);
      if (total !== expected || ids.size !== due) {
        const counts = { page: offset, count: ids.size, due, total, expected };
        throw new ListingError({ code: 'listMiscounted', list, ...counts });
      }
      this.onProgress?.(list, ids.size, total);
    }
  }
}

function textOf(value: unknown): string | undefined {
  const text = digitsAsText(value);
  return typeof text === 'string' && text !== '' ? text : undefined;
}

function flagOf(value: unknown): boolean | undefined {
  const flag = toFlag(value);
  return typeof flag === 'boolean' ? flag : undefined;
}
