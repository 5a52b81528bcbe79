import type { ListingSource } from '../../../intake/reconciliation/listing.interface.js';
import type { TableFlags } from '../../../operations/tables/read-file.js';
import { readBytes } from '../../../operations/tables/read-input.js';
import { readUsernames, type UsernameList } from '../../../operations/tables/read-usernames.js';
import { SetupError } from '../../../platform/common/errors.js';
import { printable } from '../../../platform/common/text.js';
import { pagesOf } from '../../../platform/database/page.js';
import type { DirectoryService } from '../../../records/directory/directory.service.js';
import { keepHeapSmall } from '../keep-heap-small.js';

const PAGE = 250;

export interface FileFlags extends TableFlags {
  file?: string;
  column?: string;
}

/** The list that `reconcile --file` compares with, if the flags name one. It says how it was read. */
export async function readList(
  flags: FileFlags & { orEmails?: boolean },
): Promise<UsernameList | undefined> {
  if (flags.file === undefined) {
    const stray = (['column', 'sheet', 'encoding', 'inactive'] as const).find(
      (name) => flags[name] !== undefined,
    );
    if (stray) throw new SetupError(`--${stray} needs --file.`);
    return undefined;
  }
  keepHeapSmall();
  const list = await readUsernames(await readBytes(flags.file), flags);
  for (const line of list.summary) console.error(line);
  return list;
}

/**
 * Settles, by who is in the directory, what the file alone leaves open.
 *
 * @param mustMatch Refuses a list of which nobody is known, since that is a misread file.
 */
export async function fileSource(
  { active, unread }: UsernameList,
  directory: DirectoryService,
  mustMatch: boolean,
): Promise<ListingSource> {
  const meant = new Set(active.values());
  let [isAnyoneKnown, isAnyoneActive] = [false, false];
  for await (const users of pagesOf((query) => directory.listUsers(query), PAGE)) {
    for (const { username, disabled } of users) {
      // Someone may really be called "4019814.0". Their cell is then not a number to be mended.
      if (active.has(username)) active.set(username, username);
      const isListed = active.has(username) || meant.has(username);
      const refusal = !isListed && !disabled && unread.get(username);
      if (refusal) throw new SetupError(printable(refusal));
      isAnyoneKnown ||= isListed;
      isAnyoneActive ||= !disabled;
    }
  }
  if (mustMatch && active.size > 0 && isAnyoneActive && !isAnyoneKnown) {
    throw new SetupError(
      'Nobody in this list is a user here, so nobody was disabled. Check the file, its --sheet and its --column.',
    );
  }
  return {
    kind: 'file',
    read: () => Promise.resolve({ users: new Map([...active.values()].map((name) => [name, {}])) }),
  };
}
