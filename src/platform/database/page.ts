import type { ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { isStorable } from '../common/text.js';

export const DEFAULT_LIMIT = 100;
export const MAX_LIMIT = 1000;

export interface PageQuery {
  /** From 1 to 1000. @default 100 */
  limit?: number;
  /** The `nextCursor` of the page before. */
  cursor?: string;
}

export interface Page<T> {
  items: T[];
  /** Null on the last page. */
  nextCursor: string | null;
}

/** A limit or cursor that cannot be used. The message names which. */
export class PageQueryError extends RangeError {}

export interface Keyset<Row> {
  /** An indexed, unique column, as the query names it. */
  column: string;
  keyOf: (row: Row) => string | number;
  keyType: 'string' | 'number';
  descending?: boolean;
}

/** Pages by key and not by offset, so a page costs the same anywhere and writes shift nothing. */
export async function pageOf<Row extends ObjectLiteral>(
  query: SelectQueryBuilder<Row>,
  keyset: Keyset<Row>,
  { limit = DEFAULT_LIMIT, cursor }: PageQuery,
): Promise<Page<Row>> {
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_LIMIT) {
    throw new PageQueryError(`limit must be a whole number from 1 to ${MAX_LIMIT}`);
  }
  const { column, descending } = keyset;
  if (cursor !== undefined) {
    const key = decodeCursor(cursor, keyset.keyType);
    query.andWhere(`${column} ${descending ? '<' : '>'} :key`, { key });
  }
  const rows = await query
    .orderBy(column, descending ? 'DESC' : 'ASC')
    .limit(limit + 1)
    .getMany();
  return toPage(rows, limit, keyset.keyOf);
}

/** @param rows More than `limit` of them, if there is a next page. */
export function toPage<Row>(rows: Row[], limit: number, keyOf: Keyset<Row>['keyOf']): Page<Row> {
  const items = rows.slice(0, limit);
  const last = rows.length > limit ? items.at(-1) : undefined;
  return { items, nextCursor: last ? encodeCursor(keyOf(last)) : null };
}

function encodeCursor(key: string | number): string {
  return Buffer.from(`${typeof key}:${key}`).toString('base64url');
}

export function decodeCursor(cursor: string, keyType: 'string' | 'number'): string | number {
  const text = Buffer.from(cursor, 'base64url').toString().slice(`${keyType}:`.length);
  const key = keyType === 'number' ? Number(text) : text;
  const isUsable = typeof key === 'number' ? Number.isSafeInteger(key) : isStorable(key);
  if (isUsable && encodeCursor(key) === cursor) return key;
  throw new PageQueryError('cursor must be the nextCursor of an earlier page of this list');
}

/** The items of every page of a list, a page at a time. */
export async function* pagesOf<T>(
  list: (query: PageQuery) => Promise<Page<T>>,
  limit: number,
): AsyncGenerator<T[]> {
  let cursor: string | undefined;
  do {
    const { items, nextCursor } = await list({ limit, cursor });
    yield items;
    cursor = nextCursor ?? undefined;
  } while (cursor);
}
