import { RequestMethod, type Type } from '@nestjs/common';
import { METHOD_METADATA, PATH_METADATA } from '@nestjs/common/constants.js';
import { isObject } from '../../../platform/common/json.js';
import { DEFAULT_API_PATH, resourceOf } from '../api-controller.decorator.js';
import { API_CONTROLLERS } from '../api.controllers.js';
import { OPERATION } from './operation.decorator.js';
import { TEXT } from './schema.js';

/** The API's description, gathered from its controllers' `@Operation`s. */
export function openApiDocument(version: string): object {
  const paths: Record<string, object> = {};
  for (const { path, method, operation } of API_CONTROLLERS.flatMap(routesOf)) {
    paths[path] = { ...paths[path], [method]: operation };
  }
  const schemas: Record<string, unknown> = {};
  const withReferences = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(withReferences);
    if (!isObject(value)) return value;
    const copy = Object.entries(value).map(([name, inner]) => [name, withReferences(inner)]);
    if (typeof value.title !== 'string') return Object.fromEntries(copy);
    schemas[value.title] = Object.fromEntries(copy);
    return { $ref: `#/components/schemas/${value.title}` };
  };
  const bearer = {
    type: 'http',
    scheme: 'bearer',
    bearerFormat: "An operator's token, API_TOKEN or ADMIN_TOKEN",
  };
  return {
    openapi: '3.0.3',
    info: {
      title: 'oneaccess-receiver API',
      description: 'The directory that OneAccess has sent, its changes, and their deliveries.',
      version,
    },
    // Relative to the document, so that a proxy's path prefix is kept.
    servers: [{ url: '.' }],
    paths: withReferences(paths),
    components: { securitySchemes: { bearer }, schemas },
  };
}

function routesOf(controller: Type): { path: string; method: string; operation: object }[] {
  const resource = resourceOf(controller);
  const methods = controller.prototype as Record<string, object>;
  return Object.getOwnPropertyNames(methods).flatMap((name) => {
    const read = (key: string): unknown => Reflect.getMetadata(key, methods[name] as object);
    const operation = read(OPERATION) as { parameters: object[] } | undefined;
    if (!operation) return [];
    const path = `/${DEFAULT_API_PATH}/${resource}/${read(PATH_METADATA) as string}`.replace(
      /\/+$/,
      '',
    );
    const inPath = [...path.matchAll(/:(\w+)/g)].map(([, name]) => ({
      name,
      in: 'path',
      required: true,
      schema: TEXT,
    }));
    return {
      path: path.replace(/:(\w+)/g, '{$1}'),
      method: RequestMethod[read(METHOD_METADATA) as RequestMethod].toLowerCase(),
      operation: {
        ...operation,
        operationId: `${controller.name}_${name}`,
        tags: [resource],
        parameters: [...inPath, ...operation.parameters],
      },
    };
  });
}
