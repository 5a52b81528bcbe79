import { SetupError } from '../../common/errors.js';
import { isObject, type JsonObject, type JsonValue } from '../../common/json.js';
import { ATTRIBUTE_PREFIX } from '../../directory/records.js';
import { parseJsonObject } from '../../protocol/parse-json.js';
import { decodeText } from '../decode-text.js';
import { cellOf, columnsOf, flagIn, KINDS, type Records } from './columns.js';
import { findHeader, headerKey, listHeaders } from './header.js';
import { isRounded, isWorkbook, rowsOf, type Row } from './read-rows.js';

/** One record of a file. */
export interface Entry {
  line: number;
  /** Throws if the row cannot be read. */
  read(): { fields: JsonObject; attributes: JsonObject };
}

/** From JSON Lines or a table. Names that match our fields become those, and the others attributes. */
export async function entriesOf(bytes: Buffer, records: Records): Promise<Entry[]> {
  const columns = new Map(columnsOf(records).map((name) => [headerKey(name), name]));
  const text = isWorkbook(bytes) ? undefined : decodeText(bytes);
  if (text?.trim() === '') return [];
  if (text && /^\s*\[\s*\{/.test(text)) {
    throw new SetupError(
      "This is one JSON array, and import reads one object a line. Convert it with: jq -c '.[]'",
    );
  }
  if (!text?.trimStart().startsWith('{'))
    return tableEntries(await rowsOf(bytes), records, columns);
  return text.split(/\r\n|[\r\n]/).flatMap((source, index) => {
    const read: Entry['read'] = () =>
      sorted(Object.entries(parseJsonObject(source, 'It')), columns);
    return source.trim() ? { line: index + 1, read } : [];
  });
}

function tableEntries(rows: Row[], records: Records, columns: Map<string, string>): Entry[] {
  const required = KINDS[records].required as string;
  const index = findHeader(rows, (keys) => keys.includes('id') && keys.includes(required));
  const header = rows[index]?.cells;
  if (!header)
    throw new SetupError(
      `The file, or its first sheet, needs the columns id and ${required}. Its headers are: ${listHeaders(rows)}`,
    );
  const names = header.map((cell) => cell.trim());
  const keys = names.map((name) => columns.get(headerKey(name)) ?? name);
  const twice = keys.find((key, place) => key && keys.indexOf(key) < place);
  if (twice) throw new SetupError(`Two columns are both "${twice}". Rename or remove one.`);
  // Our own export has values exactly as they are stored. People's files have stray spaces.
  const isExport = [...columns.values()].every((name, place) => header[place] === name);

  return rows.slice(index + 1).map(({ line, cells }) => ({
    line,
    read() {
      const filled = cells
        .map((cell, place) => [names[place], isExport ? cell : cell.trim()] as const)
        .filter(([, cell]) => cell);
      const pairs = filled.map(([name, cell]): [string, string] => {
        if (!name)
          throw new Error(
            'It has a cell under no header. A value with the separator in it needs quotes',
          );
        if (isRounded(cell))
          throw new Error(
            `${name} is a number that a spreadsheet has rounded. Keep the column as text`,
          );
        return [name, cell];
      });
      return sorted(pairs, columns);
    },
  }));
}

function sorted(
  pairs: [string, JsonValue][],
  columns: Map<string, string>,
): ReturnType<Entry['read']> {
  const own = pairs.flatMap(([name, value]) => {
    const field = columns.get(headerKey(name));
    return field && value !== null && value !== '' ? [[field, value] as const] : [];
  });
  const { attributes: packed = {}, ...fields } = Object.fromEntries(own) as JsonObject;
  if (typeof fields.disabled === 'string') fields.disabled = flagIn(fields.disabled);
  if (typeof fields.organizationIds === 'string')
    fields.organizationIds = listIn(fields.organizationIds);
  const known = typeof packed === 'string' ? parseJsonObject(packed, 'attributes') : packed;
  if (!isObject(known)) throw new Error('attributes must be a JSON object');

  const attributes = new Map(Object.entries(known));
  for (const [header, value] of pairs.filter(([name]) => !columns.has(headerKey(name)))) {
    const name = header.startsWith(ATTRIBUTE_PREFIX)
      ? header.slice(ATTRIBUTE_PREFIX.length)
      : header;
    // A column that only repeats the JSON must not turn a number or a list into text.
    if (cellOf(attributes.get(name)) !== value) attributes.set(name, value);
  }
  return { fields, attributes: Object.fromEntries(attributes) };
}

function listIn(cell: string): JsonValue {
  if (!cell.startsWith('[')) return cell.split(/\s*[,;|，；]\s*/);
  return parseJsonObject(`{"list":${cell}}`, 'organizationIds').list ?? null;
}
