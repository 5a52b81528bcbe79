import { SignatureError } from '../core/signature.error.js';
import type { Pair } from '../core/url.parser.js';
import { assertDepth } from './depth.util.js';

type Tree = Map<string, Tree | string>;

/** The words `true` and `false` are booleans, and a repeated name is a list. */
export function readDocumentedQuery(pairs: Pair[]): Record<string, unknown> {
  const query = new Map<string, unknown>();
  for (const [name, text] of pairs) {
    const value = text === 'true' || text === 'false' ? text === 'true' : text;
    query.set(name, query.has(name) ? [query.get(name), value].flat() : value);
  }
  return Object.fromEntries(query);
}

/** Builds PHP's `$_GET`, but refuses where PHP would drop a value that Express gives the route. */
export function readPhpQuery(pairs: Pair[]): Record<string, unknown> {
  const root: Tree = new Map();
  for (const [name, value] of pairs) insert(root, phpKeys(name), value);
  return toObject(root);
}

/** `a.b[c][]` is `['a_b', 'c', '']`. */
function phpKeys(name: string): string[] {
  const [, base, brackets] = /^ *([^[\0 ][^[\0]*)((?:\[[^\]\0]*\])*)$/.exec(name) ?? [];
  if (base === undefined || brackets === undefined) {
    throw new SignatureError(
      'MALFORMED_INPUT',
      'A name in the query is empty, holds a NUL, or has unbalanced brackets.',
    );
  }
  const nested = brackets.split(']').slice(0, -1);
  assertDepth(nested.length + 1);
  return [base.replace(/[ .]/g, '_'), ...nested.map((key) => key.slice(1))];
}

function insert(tree: Tree, [written, ...rest]: string[], value: string): void {
  const key = written || nextIndex(tree);
  const existing = tree.get(key);
  if (existing === undefined && rest.length === 0) {
    tree.set(key, value);
  } else if (typeof existing !== 'string' && rest.length > 0) {
    const child = existing ?? new Map<string, Tree | string>();
    tree.set(key, child);
    insert(child, rest, value);
  } else {
    throw new SignatureError(
      'UNSIGNED_INPUT',
      'A name in the query is repeated, and PHP signs only its last value. Write a list as name[].',
    );
  }
}

function nextIndex(tree: Tree): string {
  const indexes = [...tree.keys()].filter((key) => /^(0|[1-9]\d*)$/.test(key)).map(Number);
  return String(Math.max(-1, ...indexes) + 1);
}

function toObject(tree: Tree): Record<string, unknown> {
  return Object.fromEntries([...tree].map(([key, node]) => [key, toValue(node)]));
}

function toValue(node: Tree | string): unknown {
  if (typeof node === 'string') return node;
  const isList = [...node.keys()].every((key, index) => key === String(index));
  return isList ? [...node.values()].map(toValue) : toObject(node);
}
