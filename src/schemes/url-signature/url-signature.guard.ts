import { Inject, Injectable, type RawBodyRequest } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Request } from 'express';
import { hasBody } from '../core/body.util.js';
import { SignatureError } from '../core/signature.error.js';
import { type RefusalStatus, SignatureGuard } from '../core/signature.guard.js';
import { scheme, type UrlSignatureVerification } from './url-signature.context.js';
import type { UrlSignatureOptions } from './url-signature.options.js';
import { authenticate } from './url-signature.verifier.js';

/** Admits requests with a validly signed URL. `@UrlSignature()` binds it with options. */
@Injectable()
export class UrlSignatureGuard extends SignatureGuard<
  UrlSignatureOptions,
  UrlSignatureVerification
> {
  constructor(@Inject(scheme.optionsKey) options: UrlSignatureOptions, reflector: Reflector) {
    super(scheme, options, reflector);
  }

  protected async verify(
    request: Request,
    options: UrlSignatureOptions,
  ): Promise<UrlSignatureVerification> {
    const url = options.origin.replace(/\/$/, '') + request.originalUrl;
    const body = rawBodyOf(request);
    return { ...(await authenticate({ ...options, method: request.method, url, body })), options };
  }

  protected statusOf(): RefusalStatus {
    return 401;
  }

  /** The method is signed, so a valid HEAD request is the very one that was meant. */
  protected override isPreview(): boolean {
    return false;
  }
}

function rawBodyOf(request: RawBodyRequest<Request>): Buffer | undefined {
  if (!hasBody(request)) return undefined;
  const bytes: unknown = request.rawBody ?? request.body;
  if (Buffer.isBuffer(bytes)) return bytes;
  throw new SignatureError(
    'UNREADABLE_BODY',
    'The raw bytes of the body are not available to the guard. Create the application with ' +
      "{ rawBody: true }, and call app.useBodyParser('raw', { type }) for a type other than JSON " +
      'or a urlencoded form.',
  );
}
