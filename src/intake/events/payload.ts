import type { Type } from '@nestjs/common';
import { plainToInstance } from 'class-transformer';
import { getMetadataStorage, validateSync } from 'class-validator';
import type { JsonObject, JsonValue } from '../../platform/common/json.js';
import { excerpt, isStorable } from '../../platform/common/text.js';
import { separateSecrets } from '../../platform/config/secret-fields.js';
import { HintedError } from '../../protocol/hinted.error.js';
import { OneAccessError } from '../../protocol/oneaccess.error.js';
import { parseJsonObject } from '../../protocol/parse-json.js';
import type { Payload } from '../recording/incoming.interface.js';
import { identifiersIn } from './identifiers.js';
import { toFlag } from './payload.decorators.js';

/** @param Class Declares the named fields. A type that a handler took on has none. */
export function readPayload(
  text: string,
  Class: Type<object> | undefined,
  secretFields: ReadonlySet<string>,
): Payload {
  const message = parseJsonObject(text, 'data');
  try {
    return toPayload(message, Class, secretFields);
  } catch (fault) {
    if (!Class || !(fault instanceof OneAccessError) || toFlag(message.disabled) !== true)
      throw fault;
    // A name that is too long must not keep a leaver enabled.
    const fields = { ...identifiersIn(message), disabled: true };
    return { fields, attributes: {}, open: fields, withSecrets: fields, redact: String, fault };
  }
}

export function toPayload(
  message: JsonObject,
  Class: Type<object> | undefined,
  secretFields: ReadonlySet<string>,
): Payload {
  refuseUnstorable(message);
  const { open, redact } = separateSecrets(message, secretFields);
  const fields = Class ? validated(Class, open) : {};
  const sent = Object.entries(fields).filter(([, value]) => value !== undefined);
  const normalized = Object.fromEntries<JsonValue>(sent);
  const others = Object.entries(open).filter(([name]) => !Object.hasOwn(fields, name));
  return {
    fields,
    attributes: Object.fromEntries(others),
    open: { ...open, ...normalized },
    withSecrets: { ...message, ...normalized },
    redact,
  };
}

function validated(Class: Type<object>, message: JsonObject): object {
  // Picking the declared fields here is several times faster than class-transformer's @Expose.
  const sent = fieldsOf(Class).filter((name) => Object.hasOwn(message, name));
  const fields = plainToInstance(
    Class,
    Object.fromEntries(sent.map((name) => [name, message[name]])),
  );
  const errors = validateSync(fields, { stopAtFirstError: true });
  if (errors.length === 0) return fields;
  const faults = errors.flatMap(({ constraints = {} }) => Object.values(constraints));
  throw new HintedError('400', faults.join('; '), { code: 'mappingWrong' });
}

const declaredFields = new Map<Type<object>, string[]>();

function fieldsOf(Class: Type<object>): string[] {
  let names = declaredFields.get(Class);
  if (!names) {
    const rules = getMetadataStorage().getTargetValidationMetadatas(Class, '', false, false);
    names = [...new Set(rules.map(({ propertyName }) => propertyName))];
    declaredFields.set(Class, names);
  }
  return names;
}

/** PostgreSQL refuses such text and SQLite would mangle it, so neither gets to see it. */
function refuseUnstorable(message: JsonObject): void {
  const faulty = Object.entries(message).find((entry) => !isAllStorable(entry));
  if (!faulty) return;
  throw new OneAccessError('400', `${excerpt(faulty[0])} contains a NUL or a lone surrogate`);
}

function isAllStorable(value: JsonValue): boolean {
  if (typeof value === 'string') return isStorable(value);
  if (typeof value !== 'object' || value === null) return true;
  return (Array.isArray(value) ? value : Object.entries(value)).every(isAllStorable);
}
