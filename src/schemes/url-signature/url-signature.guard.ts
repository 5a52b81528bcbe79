import { Inject, Injectable, type RawBodyRequest } from '@nestjs/common';
import { ModuleRef, Reflector } from '@nestjs/core';
import type { Request } from 'express';
import { hasBody, hasUnparsedBody } from '../core/body.util.js';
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
  @Inject() private readonly moduleRef?: ModuleRef;

  constructor(@Inject(scheme.optionsKey) options: UrlSignatureOptions, reflector: Reflector) {
    super(scheme, options, reflector);
  }

  protected async verify(
    request: Request,
    options: UrlSignatureOptions,
  ): Promise<UrlSignatureVerification> {
    const url = options.origin.replace(/\/$/, '') + request.originalUrl;
    const body = rawBodyOf(request, this.moduleRef);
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

/** Nest has no public way to tell. Only the wording of an error depends on this. */
function hasRawBodyOption(moduleRef: unknown): boolean {
  const { container } = Object(moduleRef) as {
    container?: { contextOptions?: { rawBody?: boolean } };
  };
  return container?.contextOptions?.rawBody === true;
}

function rawBodyOf(request: RawBodyRequest<Request>, moduleRef?: ModuleRef): Buffer | undefined {
  if (!hasBody(request)) return undefined;
  const bytes: unknown = request.rawBody ?? request.body;
  if (Buffer.isBuffer(bytes)) return bytes;
  const option = hasRawBodyOption(moduleRef)
    ? ''
    : 'Create the application with { rawBody: true }. ';
  const parser = hasUnparsedBody(request)
    ? "{ rawBody: true } covers only JSON and urlencoded forms: for another type, call app.useBodyParser('raw', { type })."
    : "A parser from app.use() keeps none: in place of express.json(), call app.useBodyParser('json').";
  throw new SignatureError(
    'UNREADABLE_BODY',
    `The raw bytes of the body are not available to the guard. ${option}${parser}`,
  );
}
