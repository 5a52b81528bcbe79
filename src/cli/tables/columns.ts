// How a record stands in a table, for `export` to write and `import` to read.
import type { JsonValue } from '../../common/json.js';
import type { Command } from '../../directory/command.interface.js';
import { ORGANIZATIONS, USERS } from '../../directory/record.kinds.js';
import { ATTRIBUTE_PREFIX } from '../../directory/records.js';
import { blankRecord } from '../../directory/rows.js';
import { toFlag } from '../../events/payload.decorators.js';
import { headerKey } from './header.js';

export type Records = 'users' | 'organizations';

export const KINDS = { users: USERS, organizations: ORGANIZATIONS } as unknown as Record<
  Records,
  Command['kind']
>;

const ANSWERS = new Map([
  ['yes', true],
  ['是', true],
  ['no', false],
  ['否', false],
  ['', false],
]);

export function columnsOf(records: Records): string[] {
  return Object.keys(blankRecord(KINDS[records], '', ''));
}

/** An attribute's own name, unless that would be read as one of our fields. */
export function attributeHeader(name: string, columns: readonly string[]): string {
  const isTaken =
    name.startsWith(ATTRIBUTE_PREFIX) || columns.map(headerKey).includes(headerKey(name));
  return isTaken ? ATTRIBUTE_PREFIX + name : name;
}

export function cellOf(value: JsonValue | undefined): string {
  if (value === null || value === undefined) return '';
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** A boolean, as people write it too. Any other cell is left as it is, to be refused. */
export function flagIn(cell: string): boolean | string {
  return ANSWERS.get(cell.trim().toLowerCase()) ?? (toFlag(cell) as boolean | string);
}
