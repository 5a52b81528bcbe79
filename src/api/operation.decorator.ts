import { SetMetadata, type Type } from '@nestjs/common';
import { parametersOf } from './query.decorators.js';
import type { Schema } from './schema.js';

/** Where `@nestjs/swagger` looks, so that a host which has it describes our routes without our loading it. */
export const OPERATION = 'swagger/apiOperation';

interface Details {
  query?: Type;
  /** What each status other than 200, 400 and 401 means. */
  errors?: Record<number, string>;
}

/** Describes a route for the OpenAPI document. */
export function Operation(
  summary: string,
  schema: Schema,
  { query, errors }: Details = {},
): MethodDecorator {
  const failures = {
    400: 'A bad parameter, which the message names',
    401: 'The token is missing or wrong',
    ...errors,
  };
  return SetMetadata(OPERATION, {
    summary,
    parameters: query ? parametersOf(query) : [],
    security: [{ bearer: [] }],
    responses: {
      200: { description: 'Success', content: { 'application/json': { schema } } },
      ...Object.fromEntries(
        Object.entries(failures).map(([status, description]) => [status, { description }]),
      ),
    },
  });
}
