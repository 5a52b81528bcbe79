import { SetMetadata, type Type } from '@nestjs/common';
import { parametersOf } from '../../../operations/actions/input/parameter.decorators.js';
import { API_ERROR, type Schema, schemasOf } from './schema.js';

/** Where `@nestjs/swagger` looks, so that a host which has it describes our routes without our loading it. */
export const OPERATION = 'swagger/apiOperation';

interface Details {
  query?: Type;
  body?: Type;
  /** Of a success. */
  status?: number;
  /** Those that are not properties of the query class. */
  parameters?: object[];
  /** What each status other than 200, 400 and 401 means. */
  errors?: Record<number, string>;
}

/**
 * Describes a route for the OpenAPI document. Its schemas are those that `npm run schemas` has made
 * of the method's return type and of `body`.
 */
export function Operation(
  summary: string,
  { query, status = 200, parameters = [], errors }: Details = {},
): MethodDecorator {
  const failures = {
    400: 'A bad parameter, which the message names',
    401: 'The token is missing or wrong',
    ...errors,
    default: 'Such as 403 for a token that may not do this, or 503 without the database',
  };
  return (target, method, descriptor) => {
    const { request, response = {} } = schemasOf(`${target.constructor.name}_${String(method)}`);
    const operation = {
      summary,
      parameters: [...(query ? parametersOf(query) : []), ...parameters],
      requestBody: request && { ...responseOf('JSON', request), required: 'required' in request },
      security: [{ bearer: [] }],
      responses: {
        [status]: responseOf('Success', response),
        ...Object.fromEntries(
          Object.entries(failures).map(([code, description]) => [
            code,
            responseOf(description, API_ERROR),
          ]),
        ),
      },
    };
    SetMetadata(OPERATION, operation)(target, method, descriptor);
  };
}

function responseOf(description: string, schema: Schema): object {
  const type = schema.format === 'binary' ? 'application/octet-stream' : 'application/json';
  return { description, content: { [type]: { schema } } };
}
