// SQL conditions on the alias `record`.
import type { User } from './records.js';
import { foldCase } from './rows.js';

type Condition = [sql: string, parameters: Record<string, string>];

/** SQLite limits how deeply an expression may nest. */
const MAX_OTHER_LETTERS = 25;

/** For `LIKE ... ESCAPE '!'`. */
function escapeLike(text: string): string {
  return text.replace(/[!%_]/g, '!$&');
}

/**
 * Finds text in a column of the same letter case. A Chinese input method may have typed it in
 * full-width letters, and a Chinese name is written with or without a space.
 *
 * @param name Sets its parameters apart from those of other conditions.
 */
function hasPart(column: string, text: string, name: string): Condition {
  const isChinese = /\p{sc=Han}/u.test(text);
  const searched = isChinese ? `REPLACE(REPLACE(${column}, ' ', ''), '\u3000', '')` : column;
  const part = isChinese ? text.replace(/[ \u3000]/g, '') : text;
  const patterns = [...new Set([part, part.normalize('NFKC')])].map(
    (spelling, n) => [`${name}${n}`, `%${escapeLike(spelling)}%`] as const,
  );
  const likes = patterns.map(([key]) => `${searched} LIKE :${key} ESCAPE '!'`);
  return [`(${likes.join(' OR ')})`, Object.fromEntries(patterns)];
}

function columnOf(field: keyof User): string {
  return `record.${field.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`)}`;
}

/** What a person finds by typing this into a search. */
export function matchesSearch(noun: string, text: string, isPostgres: boolean): Condition {
  const conditions: Condition[] = [
    hasPart('record.search_text', foldCase(text), 'search'),
    ['record.id = :searchedId', { searchedId: text }],
  ];
  if (noun === 'user') conditions.push(describesUser(text, columnOf, isPostgres));
  return [
    `(${conditions.map(([sql]) => sql).join(' OR ')})`,
    Object.fromEntries(conditions.flatMap(([, parameters]) => Object.entries(parameters))),
  ];
}

/** In any letter case, for a column that has no search text beside it. */
export function containsText(column: string, text: string, isPostgres: boolean): Condition {
  const part = text.toLowerCase();
  const parameters: Condition[1] = {};
  let lowered = `LOWER(${column}${isPostgres ? ' COLLATE "C"' : ''})`;
  // That lowers only ASCII, so the text's other letters are lowered one by one.
  const letters = [...new Set(part.match(/(?![a-z])\p{Ll}/gu))].slice(0, MAX_OTHER_LETTERS);
  for (const [n, letter] of letters.entries()) {
    lowered = `REPLACE(${lowered}, :upper${n}, :lower${n})`;
    Object.assign(parameters, { [`upper${n}`]: letter.toUpperCase(), [`lower${n}`]: letter });
  }
  const [sql, patterns] = hasPart(lowered, part, 'part');
  return [sql, { ...parameters, ...patterns }];
}

/**
 * Finds a user by what the search text lacks: a name that came in parts, in either order, and a
 * phone number, with or without its spaces and its country's code.
 *
 * @param sqlOf The SQL for one of the user's fields.
 * @param others More fields to look in.
 */
export function describesUser(
  text: string,
  sqlOf: (field: keyof User) => string,
  isPostgres: boolean,
  others: readonly (keyof User)[] = [],
): Condition {
  const orEmpty = (field: keyof User): string => `COALESCE(${sqlOf(field)}, '')`;
  const [first, last] = [orEmpty('firstName'), orEmpty('lastName')];
  const lines = [
    `${last} || ${first}`,
    `${first} || ' ' || ${last} || ' ' || ${first}`,
    ...others.map(orEmpty),
  ];
  const [sql, parameters] = containsText(`(${lines.join(" || '\n' || ")})`, text, isPostgres);
  const digits = /^\+?\d{7,}$/.exec(text.normalize('NFKC').replace(/[\s()-]/g, ''))?.[0];
  if (!digits) return [sql, parameters];
  const mobile = [' ', '-', '(', ')'].reduce(
    (inner, mark) => `REPLACE(${inner}, '${mark}', '')`,
    sqlOf('mobile'),
  );
  // The last ten digits are the same however a number is dialled.
  return [
    `(${sql} OR ${mobile} LIKE :digits)`,
    { ...parameters, digits: `%${digits.slice(-10)}%` },
  ];
}

export function hasEmail(email: string, isPostgres: boolean): Condition {
  if (/^[ -~]*$/.test(email)) {
    // Under a Turkish locale, PostgreSQL would make I a dotless ı.
    const stored = isPostgres ? 'record.email COLLATE "C"' : 'record.email';
    return [
      `record.email IS NOT NULL AND LOWER(${stored}) = :email`,
      { email: email.toLowerCase() },
    ];
  }
  // The databases' LOWER() knows only ASCII for sure. The email is the last line of the search text.
  return [
    "record.email IS NOT NULL AND record.search_text LIKE :email ESCAPE '!'",
    { email: `%\n${escapeLike(foldCase(email))}` },
  ];
}

/**
 * Finds every user whose username folds to one of `:...folded`, and also those whose username is not
 * ASCII, which SQL cannot fold. The search text begins with the username in lower case. No index
 * serves this, since one would slow every create for the sake of a rare question.
 */
export function mayFoldTo(isPostgres: boolean): string {
  // SQLite has OCTET_LENGTH only from 3.43.
  const bytes = isPostgres
    ? 'OCTET_LENGTH(record.username)'
    : 'LENGTH(CAST(record.username AS BLOB))';
  return `(${bytes} > LENGTH(record.username)
    OR LTRIM(SUBSTR(record.search_text, 1, LENGTH(record.username)), '0') IN (:...folded))`;
}

/** @param n Sets its parameters apart from those of other attributes. */
export function hasAttribute(
  name: string,
  value: string,
  n: number,
  isPostgres: boolean,
): Condition {
  const json = JSON.stringify(value);
  const isBare = /^(true|false|-?(0|[1-9]\d{0,15})(\.\d*[1-9])?)$/.test(value);
  const equals = (item: string): string =>
    `CASE WHEN ${item}.type IN ('true', 'false') THEN ${item}.type ELSE CAST(${item}.atom AS TEXT) END = :value${n}`;
  const contains = (parameter: string): string =>
    `(CAST(record.attributes AS jsonb) -> CAST(:name${n} AS TEXT)) @> CAST(:${parameter}${n} AS jsonb)`;
  const exact = isPostgres
    ? `${contains('json')} OR ${contains(isBare ? 'value' : 'json')}`
    : `EXISTS (SELECT 1 FROM json_each(record.attributes) own WHERE own.key = :name${n} AND CASE own.type
         WHEN 'array' THEN EXISTS (SELECT 1 FROM json_each(own.value) entry WHERE ${equals('entry')})
         ELSE ${equals('own')} END)`;
  const parameters = { name, value, json, text: `%${escapeLike(json.slice(1, -1))}%` };
  return [
    // The text search first, so that few rows have their JSON parsed.
    `CASE WHEN record.attributes LIKE :text${n} ESCAPE '!' THEN ${exact} ELSE FALSE END`,
    Object.fromEntries(Object.entries(parameters).map(([key, text]) => [`${key}${n}`, text])),
  ];
}

/**
 * @param firstOnly Takes only the first `:members` ids after `:position`, so that a page of a large
 *   subtree does not have to collect all of it.
 */
export function memberOfSubtree(firstOnly: boolean): string {
  // No page reaches past the point at which one organization alone would have filled it.
  const first = `AND user_id > :position AND user_id <= COALESCE(
      (SELECT MIN((SELECT user_id FROM oneaccess_memberships
        WHERE organization_id = own.id AND user_id > :position
        ORDER BY user_id LIMIT 1 OFFSET :members)) FROM own),
      (SELECT MAX(id) FROM oneaccess_users))
    ORDER BY user_id LIMIT :members`;
  return `record.id IN (
    WITH RECURSIVE subtree (id) AS (
      SELECT id FROM oneaccess_organizations WHERE parent_id = :organizationId
      UNION
      SELECT child.id FROM oneaccess_organizations child JOIN subtree ON child.parent_id = subtree.id
    ), own (id) AS (SELECT id FROM subtree UNION SELECT :organizationId)
    SELECT DISTINCT user_id FROM oneaccess_memberships
    WHERE organization_id IN (SELECT id FROM own) ${firstOnly ? first : ''})`;
}

export function inNoLiveOrganization(isPostgres: boolean): string {
  const live = 'SELECT id FROM oneaccess_organizations WHERE deleted_at IS NULL';
  const entries = isPostgres
    ? 'json_array_elements_text(CAST(record.organization_ids AS json))'
    : 'json_each(record.organization_ids)';
  // The primary organization first, so that few rows have their JSON parsed.
  return `CASE WHEN record.organization_id IN (${live}) THEN FALSE
    ELSE NOT EXISTS (SELECT 1 FROM ${entries} entry WHERE entry.value IN (${live})) END`;
}

export const PARENT_IS_MISSING = `(record.parent_id IS NOT NULL AND NOT EXISTS (
  SELECT 1 FROM oneaccess_organizations parent
  WHERE parent.id = record.parent_id AND parent.deleted_at IS NULL))`;
