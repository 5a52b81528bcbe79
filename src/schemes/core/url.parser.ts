import { SignatureError } from './signature.error.js';

export type Pair = [name: string, value: string];

/** Express stops reading here, empty pieces included, so padding could hide a signed parameter. */
const MAX_QUERY_PIECES = 1000;

/** Cuts a URL at its `?`. Unlike `new URL()` it normalises nothing, since the spelling is signed. */
export function splitUrl(url: string): { base: string; query: string } {
  if (url.includes('#')) {
    throw new SignatureError('MALFORMED_INPUT', 'The URL has a fragment. Remove it, or write %23.');
  }
  if (!url.isWellFormed()) {
    throw new SignatureError('MALFORMED_INPUT', 'The URL is not valid Unicode.');
  }
  const [base, query] = cut(url, '?');
  return { base, query };
}

/** Decodes a query in arrival order, and refuses what other parsers would drop or repair. */
export function parseQuery(query: string): Pair[] {
  const pieces = query.split('&', MAX_QUERY_PIECES + 1);
  if (pieces.length > MAX_QUERY_PIECES) {
    throw new SignatureError(
      'MALFORMED_INPUT',
      `The query has more than ${MAX_QUERY_PIECES} parameters.`,
    );
  }
  return pieces
    .filter((piece) => piece !== '')
    .map((piece) => cut(piece, '='))
    .map(([name, value]) => [decode(name), decode(value)]);
}

export function valuesOf(pairs: readonly Pair[], name: string): string[] {
  return pairs.filter(([candidate]) => candidate === name).map(([, value]) => value);
}

/** The value of the parameter that carries the signature. */
export function signatureIn(pairs: readonly Pair[], name: string): string {
  const [signature, ...others] = valuesOf(pairs, name);
  if (others.length > 0) {
    throw new SignatureError('MALFORMED_SIGNATURE', `The parameter "${name}" is repeated.`);
  }
  if (!signature) {
    throw new SignatureError('MISSING_SIGNATURE', `The parameter "${name}" is missing or empty.`);
  }
  return signature;
}

function cut(text: string, separator: string): Pair {
  const index = text.indexOf(separator);
  return index < 0 ? [text, ''] : [text.slice(0, index), text.slice(index + 1)];
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '));
  } catch {
    throw new SignatureError(
      'MALFORMED_INPUT',
      'The query has a bad percent escape or is not UTF-8. Write a literal "%" as %25.',
    );
  }
}
