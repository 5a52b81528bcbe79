// What tells one human being from another, where a username cannot. docs/protocol.md has the table.
import type { JsonObject } from '../../platform/common/json.js';
import { excerpt } from '../../platform/common/text.js';
import type { Fields, User } from './records.js';
import { foldKey } from './rows.js';

/** A user's record, or what an event says of one. */
export type Described = Fields<User> & { attributes: JsonObject };

/** Whether two people have the same value. Undefined unless both have one. */
type Agreement = boolean | undefined;

const USUAL_ATTRIBUTES = /^(employee(id|no|number)|工号)$/;
const MIN_MOBILE_DIGITS = 7;
const MAX_COUNTRY_CODE_DIGITS = 3;

/**
 * Whether a create is about the holder of its username, and not about someone new.
 *
 * @param hasLeft Whether the holder is disabled, or was deleted in a mass removal that is being held.
 */
export function isAboutHolder(
  created: Described,
  holder: Described,
  hasLeft: boolean,
  personField?: string,
): boolean {
  const { name, mobile, email, attribute } = compare(created, holder, personField);
  if (name && mobile) return true;
  if (attribute === false || (name === false && mobile === false)) return false;
  if (attribute) return true;
  if (hasLeft && [name, mobile, email].includes(false)) return false;
  return !(name === false && email === false && !mobile);
}

/**
 * Whether a later record is plainly a leaver's, and so may have their accounts. It takes two things
 * that agree, since one alone may be shared.
 *
 * @param leaver With their usernames, and with their person attribute as it was noted, since that
 *   outlasts their record.
 */
export function isRehire(
  later: Described,
  leaver: Described & { usernames: string[]; person: string | null },
  personField?: string,
): boolean {
  const { name, mobile, email, attribute } = compare(later, leaver, personField);
  if (name !== undefined && name === mobile) return name;
  const hasSameAttribute = personOf(leaver, personField)
    ? attribute
    : agree(personOf(later, personField), leaver.person);
  const hasSameUsername = leaver.usernames.some((username) => agree(username, later.username));
  return Boolean(hasSameAttribute && (hasSameUsername || name || email));
}

/** Whether two records that had one username are one person's. It asks less than `isRehire`, since it gives no access. */
export function isSameNamesake(one: Described, other: Described, personField?: string): boolean {
  const { name, mobile, attribute } = compare(one, other, personField);
  return Boolean(name && (attribute !== false || mobile));
}

/** One of these is the same in any two records for which `isRehire` holds. */
export function traitsOf(user: Described, usernames: string[]): string[] {
  const traits = [...usernames, user.name, nameInParts(user), user.email];
  return traits.flatMap((trait) => withoutSpelling(trait) || []);
}

/** The value of the person attribute, as text. Null if the user has none that tells anything. */
export function personOf(user: Described | null | undefined, personField?: string): string | null {
  const [value = null] = user ? personAttributesOf(user, personField).values() : [];
  return value;
}

function compare(
  one: Described,
  other: Described,
  personField?: string,
): Record<'name' | 'mobile' | 'email' | 'attribute', Agreement> {
  const others = personAttributesOf(other, personField);
  const attributes = [...personAttributesOf(one, personField)].flatMap(
    ([name, value]) => agree(value, others.get(name)) ?? [],
  );
  return {
    name: agree(one.name, other.name) ?? agree(nameInParts(one), nameInParts(other)),
    mobile: mobilesAgree(one.mobile, other.mobile),
    email: agree(one.email, other.email),
    attribute: attributes.length > 0 ? attributes.every(Boolean) : undefined,
  };
}

/** By name. A placeholder such as `N/A`, `000` or 外包 is left out. */
function personAttributesOf(user: Described, personField?: string): Map<string, string> {
  const found = new Map<string, string>();
  if (personField?.toLowerCase() === 'off') return found;
  for (const [spelling, value] of [...Object.entries(user), ...Object.entries(user.attributes)]) {
    const name = plainName(spelling);
    if (personField ? name !== plainName(personField) : !USUAL_ATTRIBUTES.test(name)) continue;
    const text = typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
    if (/[1-9]|.@./.test(text.normalize('NFKC'))) found.set(name, excerpt(text, 255));
  }
  return found;
}

function plainName(attribute: string): string {
  return attribute.toLowerCase().replaceAll('_', '');
}

function nameInParts({ firstName, lastName }: Described): string | undefined {
  return firstName && lastName ? lastName + firstName : undefined;
}

function agree(...values: (string | null | undefined)[]): Agreement {
  const [one, other] = values.map(withoutSpelling);
  return one && other ? one === other : undefined;
}

function withoutSpelling(text: string | null | undefined): string {
  return foldKey((text ?? '').replace(/[\s\p{Cf}]/gu, ''));
}

/** One of the two may begin with a country's code. */
function mobilesAgree(...mobiles: (string | null | undefined)[]): Agreement {
  const [shorter, longer] = mobiles
    .map((mobile) =>
      withoutSpelling(mobile)
        .replace(/\(0\)|\D/g, '')
        .replace(/^0+/, ''),
    )
    .sort((left, right) => left.length - right.length);
  if (!shorter || !longer) return undefined;
  const mayLackCode =
    shorter.length >= MIN_MOBILE_DIGITS &&
    longer.length - shorter.length <= MAX_COUNTRY_CODE_DIGITS;
  return mayLackCode ? longer.endsWith(shorter) : longer === shorter;
}
