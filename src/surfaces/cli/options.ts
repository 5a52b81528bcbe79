// The options that several commands take.
import { Option } from 'commander';

export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export const JSON_OPTION = new Option('--json', 'print JSON');

export const SHEET_OPTION = new Option(
  '--sheet <name>',
  'a sheet to read; repeat it for more',
).argParser(repeatable);

export const COLUMN_OPTION = new Option('--column <name>', "the header of the file's usernames");

export const ENCODING_OPTION = new Option(
  '--encoding <name>',
  "a text file's encoding if not UTF-8, such as gb18030",
);

export const INACTIVE_OPTION = new Option(
  '--inactive <column=value>',
  'a value that marks a row as inactive; repeat it for more',
).argParser(repeatable);

export const SINCE_OPTION = new Option(
  '--since <time>',
  'only from then on: 2026-01-31, an ISO time, or 30d',
);

export const UNTIL_OPTION = new Option('--until <time>', 'only before then');
