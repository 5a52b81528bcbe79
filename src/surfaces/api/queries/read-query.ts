import { parse, type ParsedUrlQuery } from 'node:querystring';
import { BadRequestException, PayloadTooLargeException, type Type } from '@nestjs/common';
import type { Request } from 'express';
import { validated } from '../../../operations/actions/input/validated.js';
import { isObject } from '../../../platform/common/json.js';
import { ATTRIBUTE_PREFIX } from '../../../records/directory/records.js';

const MAX_ATTRIBUTES = 10;
const MAX_BODY_BYTES = 1_048_576;

/** Not `@Query()`: a host's global pipes and query parser would have their say first. */
export function readQuery<Query extends object>(request: Request, Class: Type<Query>): Query {
  return validated(Class, queryOf(request));
}

/** The same, for a query that also takes `attribute.NAME`. */
export function readAttributeQuery<Query extends object>(
  request: Request,
  Class: Type<Query>,
): Query & { attributes: Record<string, string> } {
  const all = Object.entries(queryOf(request));
  const own = all.filter(([name]) => name.startsWith(ATTRIBUTE_PREFIX));
  const attributes = own.map(([name, value]) => {
    const isText = typeof value === 'string' && !(name + value).includes('\0');
    if (isText && own.length <= MAX_ATTRIBUTES)
      return [name.slice(ATTRIBUTE_PREFIX.length), value] as const;
    throw new BadRequestException([
      `${name} must be given once, without NUL, and among at most ${MAX_ATTRIBUTES} attributes`,
    ]);
  });
  const query = validated(Class, Object.fromEntries(all.filter((entry) => !own.includes(entry))));
  return Object.assign(query, { attributes: Object.fromEntries(attributes) });
}

/** An action's input: the query, the body and the path together. Not `@Body()`: the service has no body parser, and a host may have any. */
export async function readInput(request: Request): Promise<object> {
  const sent: unknown = request.readableEnded ? request.body : await readBytes(request);
  const isRaw = typeof sent === 'string' || Buffer.isBuffer(sent);
  const body = isRaw ? parsedOrNull(String(sent).trim() || '{}') : (sent ?? {});
  if (!isObject(body)) throw new BadRequestException(['The body must be a JSON object']);
  const fields = Object.entries(body).filter(([, value]) => value !== null);
  return { ...queryOf(request), ...Object.fromEntries(fields), ...request.params };
}

/** Not `@Param()`, for the same reason. */
export function readParameter({ params }: Request, name: string): string {
  return String(params[name]);
}

async function readBytes(request: Request): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    chunks.push(chunk as Buffer);
    size += (chunk as Buffer).length;
    if (size > MAX_BODY_BYTES) throw new PayloadTooLargeException('The body is larger than 1 MB.');
  }
  return Buffer.concat(chunks);
}

function parsedOrNull(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return null;
  }
}

function queryOf({ originalUrl }: Request): ParsedUrlQuery {
  return parse(/\?(.*)/s.exec(originalUrl)?.[1] ?? '');
}
