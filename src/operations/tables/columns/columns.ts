// How a record stands in a table, for `export` to write and `import` to read.
import type { Command } from '../../../records/directory/changes/command.interface.js';
import { ORGANIZATIONS, USERS } from '../../../records/directory/record.kinds.js';
import { ATTRIBUTE_PREFIX } from '../../../records/directory/records.js';
import { blankRecord } from '../../../records/directory/rows.js';
import { headerKey } from './header.js';

export type Records = 'users' | 'organizations';

export const KINDS = { users: USERS, organizations: ORGANIZATIONS } as unknown as Record<
  Records,
  Command['kind']
>;

export function columnsOf(records: Records): string[] {
  return Object.keys(blankRecord(KINDS[records], '', ''));
}

/** The field that a header names in so many words, in any case and with any spaces or marks. */
export function fieldNamed(header: string, columns: readonly string[]): string | undefined {
  const key = headerKey(header);
  if (key === '禁用' || key === '是否禁用') return 'disabled';
  return columns.find((name) => name.toLowerCase() === key);
}

/** An attribute's own name, unless that would be read as one of our fields. */
export function attributeHeader(name: string, columns: readonly string[]): string {
  const isTaken = name.startsWith(ATTRIBUTE_PREFIX) || fieldNamed(name, columns) !== undefined;
  return isTaken ? ATTRIBUTE_PREFIX + name : name;
}

export function isExportHeader(names: readonly string[]): boolean {
  return [columnsOf('users'), columnsOf('organizations')].some((columns) =>
    columns.every((name, index) => names[index] === name),
  );
}
