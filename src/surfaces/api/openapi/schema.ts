import { createRequire } from 'node:module';
import { isObject } from '../../../platform/common/json.js';

/** An OpenAPI 3.0 schema. One with a `title` is listed among the document's components. */
export type Schema = Record<string, unknown>;

export const TEXT = { type: 'string' };

const { components, routes } = createRequire(import.meta.url)('./schemas.json') as {
  components: Record<string, Schema>;
  routes: Record<string, object>;
};

export const API_ERROR = inlined({ $ref: 'ApiError' }) as Schema;

/** A route has none until `npm run schemas` has seen it. */
export function schemasOf(operationId: string): { request?: Schema; response?: Schema } {
  return inlined(routes[operationId] ?? {});
}

/** A host's own Swagger document has none of our components, so a route cannot refer to them. */
function inlined(schema: object | undefined): object {
  return JSON.parse(JSON.stringify(schema), (_, value: unknown) =>
    isObject(value) && typeof value.$ref === 'string' ? inlined(components[value.$ref]) : value,
  ) as object;
}
