import { isDeepStrictEqual } from 'node:util';
import { excerpt } from '../../platform/common/text.js';
import { separateSecrets } from '../../platform/config/secret-fields.js';
import type { RecordShape } from './record-kind.interface.js';
import type { DirectoryRecord, History, Row, User } from './records.js';

export function blankRecord<R extends DirectoryRecord>(
  kind: RecordShape<R>,
  id: string,
  now: string,
): R {
  return {
    id,
    ...kind.blank,
    disabled: false,
    attributes: {},
    createdAt: now,
    updatedAt: now,
  } as R;
}

/** The public part of a row, with its fields in the kind's order. */
export function toRecord<R extends DirectoryRecord>(kind: RecordShape<R>, row: Row<R>): R {
  const record = blankRecord(kind, row.id, row.createdAt);
  for (const name of Object.keys(record) as (keyof R)[]) record[name] = row[name];
  return record;
}

/** A record may have been stored before one of its fields counted as secret. */
export function withoutSecrets<R extends DirectoryRecord, T extends R>(
  kind: RecordShape<R>,
  record: T,
  secretFields: ReadonlySet<string>,
): T {
  const blanks = Object.entries(kind.blank).filter(([name]) =>
    secretFields.has(name.toLowerCase()),
  );
  const { open: attributes } = separateSecrets(record.attributes, secretFields);
  return { ...record, ...Object.fromEntries(blanks), attributes };
}

export function toRow<R extends DirectoryRecord>(
  kind: RecordShape<R>,
  record: R,
  history: History,
): Row<R> {
  const searchable = kind.searchable.map((name) => record[name]).filter(Boolean);
  // Node 20 takes ten times as long over an object that starts with a spread and then grows.
  return { searchText: foldCase(searchable.join('\n')), ...record, ...history };
}

/** Both ways, so that a letter with two lower cases, such as a final sigma, folds to one. */
export function foldCase(text: string): string {
  return text.toUpperCase().toLowerCase().replaceAll('ς', 'σ');
}

/**
 * The same for usernames or codes that differ only by letter case, by the full-width letters of a
 * Chinese input method, or by the leading zeros that Excel drops.
 */
export function foldKey(key: string): string {
  return foldCase(key.normalize('NFKC')).replace(/^0+/, '');
}

export function changedFields<R extends DirectoryRecord>(before: R, after: R): string[] {
  const names = Object.keys(after) as (keyof R & string)[];
  return names.filter(
    (name) =>
      name !== 'createdAt' && name !== 'updatedAt' && !isDeepStrictEqual(before[name], after[name]),
  );
}

export function isActive(row: Row<DirectoryRecord> | undefined): boolean {
  return row !== undefined && !row.deletedAt && !row.disabled;
}

/** False for the tombstone of an unknown id that was only disabled. */
export function isDeleted(row: Row<DirectoryRecord> | undefined): boolean {
  return Boolean(row?.deletedAt) && !row?.disabled;
}

/** The username or code of a leaver who has had to give theirs to someone new. */
export function setAsideKey(key: string, id: string): string {
  return `${excerpt(key, 200)}#${id}`;
}

/** Whether we have disabled or renamed a user whose delete OneAccess will therefore never send. */
export function isLeftBehind({
  id,
  username,
  disabled,
  disabledAs,
  deletedAt,
}: Row<User>): boolean {
  return disabled && !deletedAt && (disabledAs === 'leftover' || username.endsWith(`#${id}`));
}
