import { SetupError } from '../../../platform/common/errors.js';
import { printable } from '../../../platform/common/text.js';
import { ATTRIBUTE_PREFIX } from '../../../records/directory/records.js';
import type { Table } from '../table.js';
import { columnsOf, fieldNamed, type Records } from './columns.js';
import {
  headerKey,
  holdsPasswords,
  ORGANIZATION_HEADERS,
  USER_HEADERS,
  VAGUE_HEADERS,
} from './header.js';

/** What `import` does with a column, or with a property of a JSON line. */
export interface Role {
  kind: 'field' | 'attribute' | 'secret';
  name: string;
}

type Headers = Partial<Record<string, string[]>>;

export const USUAL_HEADERS: Record<Records, Headers> = {
  users: USER_HEADERS,
  organizations: ORGANIZATION_HEADERS,
};

export function roleOf(header: string, records: Records, secrets: ReadonlySet<string>): Role {
  const field = fieldNamed(header, columnsOf(records));
  if (field) return { kind: 'field', name: field };
  const name = header.startsWith(ATTRIBUTE_PREFIX) ? header.slice(ATTRIBUTE_PREFIX.length) : header;
  const isSecret = holdsPasswords(name) || [...secrets].map(headerKey).includes(headerKey(name));
  return { kind: isSecret ? 'secret' : 'attribute', name };
}

/** In a table, the usual headers name a field too. Throws if two columns have the same role. */
export function rolesIn(table: Table, records: Records, secrets: ReadonlySet<string>): Role[] {
  const { headers, isExport } = table;
  const roles = headers.map((header) => roleOf(header, records, secrets));
  const assign = (field: string, keys: string[] = []): void => {
    for (const [index, header] of headers.entries())
      if (keys.includes(headerKey(header))) roles[index] = { kind: 'field', name: field };
  };
  // An export has a column for every field, so any other is an attribute, whatever its name.
  for (const field of isExport ? [] : columnsOf(records)) {
    assign(field, USUAL_HEADERS[records][field]);
    if (!roles.some(({ kind, name }) => kind === 'field' && name === field))
      assign(field, (VAGUE_HEADERS as Headers)[field]);
  }
  for (const [index, { kind, name }] of roles.entries()) {
    const first = roles.findIndex((role) => role.kind === kind && role.name === name);
    // Two columns that say who is disabled are compared row by row.
    if (first === index || !name || kind === 'secret' || name === 'disabled') continue;
    throw new SetupError(
      printable(
        `Two columns are both "${name}": ${table.columnName(first)} and ${table.columnName(index)}. Rename or remove one.`,
      ),
    );
  }
  return roles;
}
