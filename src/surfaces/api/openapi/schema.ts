/** An OpenAPI 3.0 schema. One with a `title` is listed among the document's components. */
export type Schema = Record<string, unknown>;

export const TEXT = { type: 'string' };
export const INTEGER = { type: 'integer' };
export const FILE: Schema = { type: 'string', format: 'binary' };
export const FLAG = { type: 'boolean' };
export const TIME = { type: 'string', format: 'date-time' };
export const OPEN_OBJECT = { type: 'object', additionalProperties: true };

export const MESSAGE = {
  title: 'Message',
  description:
    'The text beside it as a code with its values, which stays when the text is reworded',
  ...OPEN_OBJECT,
  required: ['code'],
  properties: { code: TEXT },
};

export function described(schema: Schema, description: string): Schema {
  return { ...schema, description };
}

export function nullable(schema: Schema, description?: string): Schema {
  if (schema.type && !schema.title) return { ...schema, nullable: true, description };
  // `nullable` needs a type beside it, which a choice or a reference does not have.
  const choices = (schema.oneOf as Schema[] | undefined) ?? [schema];
  return { oneOf: [...choices, { type: 'object', nullable: true, enum: [null] }], description };
}

export function listOf(items: Schema): Schema {
  return { type: 'array', items };
}

/** Compiles only with a schema for every property of T, so that none can be forgotten. */
export function objectOf<T>(properties: Record<keyof T, Schema>, title?: string): Schema {
  return { title, type: 'object', required: Object.keys(properties), properties };
}

export function pageOf(item: Schema): Schema {
  return objectOf({ items: listOf(item), nextCursor: nullable(TEXT, 'Null on the last page') });
}
