import { Inject, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Request } from 'express';
import { hasBody, hasUnparsedBody, isContainer } from '../core/body.util.js';
import { SignatureError } from '../core/signature.error.js';
import { type RefusalStatus, SignatureGuard } from '../core/signature.guard.js';
import { parseQuery, splitUrl } from '../core/url.parser.js';
import { scheme, type SsofyVerification } from './ssofy.context.js';
import { resolveDialect } from './ssofy.dialects.js';
import type { SsofyOptions } from './ssofy.options.js';
import { authenticate } from './ssofy.verifier.js';

/** Admits requests with a valid `Signature` header. `@Ssofy()` binds it with options. */
@Injectable()
export class SsofyGuard extends SignatureGuard<SsofyOptions, SsofyVerification> {
  constructor(@Inject(scheme.optionsKey) options: SsofyOptions, reflector: Reflector) {
    super(scheme, options, reflector);
  }

  protected verify(request: Request, { secrets, dialect }: SsofyOptions): SsofyVerification {
    const rules = resolveDialect(dialect);
    const { base, query } = splitUrl(request.originalUrl);
    const path = rules.readPath(base);
    const params = merge(rules.readQuery(parseQuery(query)), bodyOf(request));
    const header = request.get('Signature');
    return { ...authenticate({ path, params, header, secrets, dialect }), dialect };
  }

  /** Never 401, which SSOfy's clients take for an expired token. */
  protected statusOf(): RefusalStatus {
    return 400;
  }
}

function bodyOf(request: Request): Record<string, unknown> {
  if (!hasBody(request)) return {};
  if (!hasUnparsedBody(request) && isContainer(request.body) && !request.is('multipart')) {
    return request.body;
  }
  throw new SignatureError(
    'UNREADABLE_BODY',
    'The body cannot be verified. Send it as application/json or a urlencoded form, and keep the ' +
      "application's body parser on.",
  );
}

function merge(query: Record<string, unknown>, body: Record<string, unknown>): unknown {
  const names = Object.keys(query);
  if (names.some((name) => Object.hasOwn(body, name))) {
    throw new SignatureError(
      'UNSIGNED_INPUT',
      "A name is in both the query and the body, so the query's value is not signed.",
    );
  }
  // Without a query, a body that is an array stays one.
  return names.length === 0 ? body : { ...query, ...body };
}
