import { SetMetadata, type Type } from '@nestjs/common';
import { parametersOf } from '../queries/query.decorators.js';
import { FILE, INTEGER, listOf, MESSAGE, type Schema, TEXT } from './schema.js';

/** Where `@nestjs/swagger` looks, so that a host which has it describes our routes without our loading it. */
export const OPERATION = 'swagger/apiOperation';

const API_ERROR = {
  title: 'ApiError',
  type: 'object',
  required: ['statusCode', 'message'],
  properties: {
    statusCode: INTEGER,
    message: { oneOf: [TEXT, listOf(TEXT)], description: 'For bad parameters, one for each' },
    error: { ...TEXT, example: 'Bad Request' },
    codedMessage: MESSAGE,
  },
};

interface Details {
  query?: Type;
  body?: Schema;
  /** Of a success. */
  status?: number;
  /** Those that are not properties of the query class. */
  parameters?: object[];
  /** What each status other than 200, 400 and 401 means. */
  errors?: Record<number, string>;
}

/** Describes a route for the OpenAPI document. */
export function Operation(
  summary: string,
  schema: Schema,
  { query, body, status = 200, parameters = [], errors }: Details = {},
): MethodDecorator {
  const failures = {
    400: 'A bad parameter, which the message names',
    401: 'The token is missing or wrong',
    ...errors,
    default: 'Such as 403 for API_TOKEN where ADMIN_TOKEN is needed, or 503 without the database',
  };
  return SetMetadata(OPERATION, {
    summary,
    parameters: [...(query ? parametersOf(query) : []), ...parameters],
    requestBody: body && { ...responseOf('JSON', body), required: 'required' in body },
    security: [{ bearer: [] }],
    responses: {
      [status]: responseOf('Success', schema),
      ...Object.fromEntries(
        Object.entries(failures).map(([code, description]) => [
          code,
          responseOf(description, API_ERROR),
        ]),
      ),
    },
  });
}

function responseOf(description: string, schema: Schema): object {
  const type = schema === FILE ? 'application/octet-stream' : 'application/json';
  return { description, content: { [type]: { schema } } };
}
