import { Inject, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Request } from 'express';
import { hasUnparsedBody, isContainer } from '../core/body.util.js';
import { SignatureError, type SignatureErrorCode } from '../core/signature.error.js';
import { type RefusalStatus, SignatureGuard } from '../core/signature.guard.js';
import { parseQuery, splitUrl, valuesOf } from '../core/url.parser.js';
import { type OpenEndpointsVerification, scheme } from './openendpoints.context.js';
import type { OpenEndpointsOptions } from './openendpoints.options.js';
import { verifyOpenEndpoints } from './openendpoints.verifier.js';
import { fieldValues } from './parameters.util.js';

const STATUSES: Partial<Record<SignatureErrorCode, RefusalStatus>> = {
  MISSING_PARAMETER: 400,
  MALFORMED_INPUT: 400,
  UNSIGNED_INPUT: 400,
  UNREADABLE_BODY: 400,
  UNKNOWN_ENVIRONMENT: 404,
};

/** Admits requests with a valid `hash` parameter. `@OpenEndpoints()` binds it with options. */
@Injectable()
export class OpenEndpointsGuard extends SignatureGuard<
  OpenEndpointsOptions,
  OpenEndpointsVerification
> {
  constructor(@Inject(scheme.optionsKey) options: OpenEndpointsOptions, reflector: Reflector) {
    super(scheme, options, reflector);
  }

  protected async verify(
    request: Request,
    { transform, ...options }: OpenEndpointsOptions,
  ): Promise<OpenEndpointsVerification> {
    const form = formOf(request);
    const otherBody: unknown = form || transform ? undefined : request.body;
    refuseUnhashedCopies(request, otherBody, options.includeInHash ?? []);
    const facts = await verifyOpenEndpoints({
      ...options,
      endpoint: options.endpoint ?? endpointOf(request),
      url: request.originalUrl,
      form,
      transform: transform && ((parameters) => transform(parameters, request)),
    });
    return { facts };
  }

  protected statusOf(code: SignatureErrorCode): RefusalStatus {
    return STATUSES[code] ?? 401;
  }
}

/** Taken from the route as declared: a caller who chose the name could reuse any other link. */
function endpointOf(request: Request): string {
  const { path } = request.route as { path: string };
  const name = path.split('/').findLast(Boolean);
  if (name === undefined || /[:*{}]/.test(name)) {
    throw new Error(`The route "${path}" ends in no fixed name. Set @OpenEndpoints({ endpoint }).`);
  }
  return name;
}

function formOf(request: Request): Record<string, unknown> | undefined {
  if (!request.is(['urlencoded', 'multipart'])) return undefined;
  if (hasUnparsedBody(request)) {
    throw new SignatureError(
      'UNREADABLE_BODY',
      'The form was not parsed before the guard ran. Parse it in middleware, such as multer for ' +
        'a multipart form: FileInterceptor runs after guards.',
    );
  }
  return isContainer(request.body) ? request.body : undefined;
}

/** `@Query('id')` and `@Body('id')` must not give the route an `id` that was never hashed. */
function refuseUnhashedCopies(request: Request, body: unknown, names: readonly string[]): void {
  const pairs = parseQuery(splitUrl(request.originalUrl).query);
  const { query } = request;
  for (const name of names) {
    const hashed = valuesOf(pairs, name);
    if (fieldValues(query, name).some((value, index) => value !== hashed[index])) {
      throw new SignatureError(
        'UNSIGNED_INPUT',
        `The query also sets "${name}" under another spelling, which is not hashed.`,
      );
    }
    if (fieldValues(body, name).length > 0) {
      throw new SignatureError(
        'UNSIGNED_INPUT',
        `"${name}" is in a body that is not a form. Only the "transform" option can hash it there.`,
      );
    }
  }
}
