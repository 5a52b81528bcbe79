import { messageOf, SetupError } from '../../platform/common/errors.js';
import { isObject, type JsonObject, type JsonValue } from '../../platform/common/json.js';
import { printable } from '../../platform/common/text.js';
import { parseJsonObject } from '../../protocol/parse-json.js';
import { asIdentifier, cellOf, isFilled } from './cell-text.js';
import { type Role, roleOf, rolesIn, USUAL_HEADERS } from './columns/column-roles.js';
import { KINDS, type Records } from './columns/columns.js';
import { VAGUE_HEADERS } from './columns/header.js';
import { saysInactive } from './columns/status-words.js';
import { readFile, type TableFlags } from './read-file.js';
import { type ChosenTable, describeTable, readTables } from './read-tables.js';
import type { Row } from './sheet.interface.js';
import { CellError } from './table.js';

/** The fields that must match another system's text exactly. */
const IDENTIFIERS = ['id', 'username', 'code', 'parentId', 'organizationId', 'mobile'];

export interface Values {
  fields: JsonObject;
  attributes: JsonObject;
}

/** One record of a file, or why its row cannot be read. */
export type Entry = { line: number; sheet?: string } & (Values | { fault: string });

interface Options extends TableFlags {
  records: Records;
  secretFields: ReadonlySet<string>;
  /** Is told how the file was read. */
  report: (line: string) => void;
}

/** From JSON Lines or a table. Names that match our fields become those, and the others attributes. */
export async function readEntries(bytes: Buffer, options: Options): Promise<Iterable<Entry>> {
  const file = await readFile(bytes, options);
  if ('text' in file && /^\s*\[\s*\{/.test(file.text)) {
    throw new SetupError(
      "This is one JSON array, and import reads one object a line. Convert it with: jq -c '.[]'",
    );
  }
  if ('text' in file && /^\s*(\{|$)/.test(file.text)) {
    if (options.inactive) throw new SetupError('--inactive needs a table, and this is JSON Lines.');
    return jsonEntries(file.text, options);
  }
  const { records, secretFields, report } = options;
  const key = KINDS[records].required as string;
  const vague = records === 'users' ? VAGUE_HEADERS.username : [];
  const wanted = {
    keyHeaders: [key, ...(USUAL_HEADERS[records][key] ?? []), ...vague],
    alsoNeeds: 'id',
    advice: `The file needs one column each for id and ${key}.`,
  };
  const tables = readTables(file, wanted, options);

  return (function* () {
    for (const chosen of tables) {
      const { table } = chosen;
      const roles = rolesIn(table, records, secretFields);
      const tally = { key, active: 0, inactive: 0, leftOut: table.leftOut };
      for (const row of table.rows) {
        const entry = entryAt(row.line, table.sheet.name, () => rowValues(row, chosen, roles));
        if ('fields' in entry) tally[entry.fields.disabled ? 'inactive' : 'active'] += 1;
        yield entry;
      }
      report(describeTable(file, chosen, tally));
      reportSecrets(roles, report);
    }
  })();
}

function* jsonEntries(text: string, options: Options): Generator<Entry> {
  const { records, secretFields, report } = options;
  const roles = new Map<string, Role>();
  const roleFor = (name: string): Role => {
    if (!roles.has(name)) roles.set(name, roleOf(name, records, secretFields));
    return roles.get(name) as Role;
  };
  const tally = { active: 0, inactive: 0 };
  for (const [index, source] of text.split(/\r\n|[\r\n]/).entries()) {
    if (!source.trim()) continue;
    const entry = entryAt(index + 1, undefined, () => {
      const pairs = Object.entries(parseJsonObject(source, 'It'));
      const values = sorted(pairs.map(([name, value]) => [roleFor(name), value]));
      const { disabled } = values.fields;
      if (typeof disabled === 'string' || typeof disabled === 'number')
        values.fields.disabled = saysInactive('disabled', String(disabled)) ?? disabled;
      return values;
    });
    if ('fields' in entry) tally[entry.fields.disabled ? 'inactive' : 'active'] += 1;
    yield entry;
  }
  report(`Read JSON Lines. ${tally.active} active, ${tally.inactive} inactive.`);
  reportSecrets([...roles.values()], report);
}

function reportSecrets(roles: Role[], report: Options['report']): void {
  const names = roles.filter(({ kind }) => kind === 'secret').map(({ name }) => `"${name}"`);
  if (names.length > 0)
    report(printable(`Not stored, as passwords or secrets: ${names.join(', ')}.`));
}

function entryAt(line: number, sheet: string | undefined, read: () => Values): Entry {
  try {
    const { fields, attributes } = read();
    return { line, sheet, fields, attributes };
  } catch (error) {
    return { line, sheet, fault: error instanceof CellError ? error.detail : messageOf(error) };
  }
}

function rowValues(row: Row, { table, status }: ChosenTable, roles: Role[]): Values {
  const pairs: [Role, string][] = [];
  for (const [column, cell] of row.cells.entries()) {
    const role = roles[column];
    if (!role?.name && isFilled(cell)) throw table.underNoHeader(row, column);
    if (!role?.name || role.kind === 'secret') continue;
    if (role.kind === 'field') table.refuseHint(row, column);
    const isIdentifier = role.kind === 'field' && IDENTIFIERS.includes(role.name);
    const text = isIdentifier ? table.identifier(row, column) : table.text(row, column);
    if (text) pairs.push([role, text]);
  }
  const values = sorted(pairs);
  values.fields.disabled = status.isInactive(row);
  return values;
}

function sorted(pairs: [Role, JsonValue][]): Values {
  const fields: JsonObject = {};
  let packed: JsonValue = {};
  for (const [{ kind, name }, value] of pairs) {
    if (kind !== 'field' || value === null || value === '') continue;
    if (name === 'attributes') packed = value;
    else fields[name] = name === 'organizationIds' ? listIn(value) : value;
  }
  const known = typeof packed === 'string' ? parseJsonObject(packed, 'attributes') : packed;
  if (!isObject(known)) throw new Error('attributes must be a JSON object');

  const attributes = new Map(Object.entries(known));
  for (const [{ kind, name }, value] of pairs) {
    // A column that only repeats the JSON must not turn a number or a list into text.
    if (kind === 'attribute' && cellOf(attributes.get(name)) !== value) attributes.set(name, value);
  }
  return { fields, attributes: Object.fromEntries(attributes) };
}

function listIn(value: JsonValue): JsonValue {
  if (typeof value !== 'string') return value;
  if (!value.startsWith('[')) return value.split(/[,;|，；\n]/).map(asIdentifier);
  return parseJsonObject(`{"list":${value}}`, 'organizationIds').list ?? null;
}
