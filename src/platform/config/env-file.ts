import { readFileSync } from 'node:fs';
import { parse } from 'dotenv';
import { decodeText } from '../common/decode-text.js';
import { codeOf, messageOf, SetupError } from '../common/errors.js';
import type { Source } from './settings.reader.js';

/** An unquoted value with a # that no space sets apart, as one would for a comment. */
const CUT_BY_HASH = /^[ \t]*(?:export[ \t]+)?(\w+)[ \t]*=(?![ \t]*['"`])(?:[^#\r\n]*[^#\s])?#/gm;

/** An assignment that dotenv would pass over in silence, leaving a key unset and its check off. */
const WINDOWS_ASSIGNMENT = /^[ \t]*(?:set[ \t]+"?|\$env:)(\w+)[ \t]*=/gim;

/** The variables in a `.env` file; none if there is no such file. */
export function readEnvFile(path: string): Source {
  const text = readText(path);
  const source: Source = parse(text);
  for (const [, name = ''] of text.matchAll(CUT_BY_HASH)) {
    source[name] = new SetupError(
      `is cut short by a # in ${path}. Put the value in single quotes.`,
    );
  }
  for (const [, name = ''] of text.matchAll(WINDOWS_ASSIGNMENT)) {
    source[name] = new SetupError(`is a shell command in ${path}. Write it as ${name}=value.`);
  }
  return source;
}

function readText(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return '';
    throw new SetupError(`Cannot read ${path}: ${messageOf(error)}`);
  }
}
