import { applyDecorators, SetMetadata, UseGuards } from '@nestjs/common';
import { createFactsDecorator } from '../core/facts.decorator.js';
import { scheme } from './url-signature.context.js';
import { UrlSignatureGuard } from './url-signature.guard.js';
import { assertOptions, type UrlSignatureOptions } from './url-signature.options.js';

/** Guards a route or a controller. The options override the module's. */
export function UrlSignature(
  options: Partial<UrlSignatureOptions> = {},
): ClassDecorator & MethodDecorator {
  assertOptions(options);
  return applyDecorators(SetMetadata(scheme.optionsKey, options), UseGuards(UrlSignatureGuard));
}

/** Gives a route its `UrlSignatureFacts`, or one of them: `@VerifiedUrlSignature('publicKey')`. */
export const VerifiedUrlSignature = createFactsDecorator(scheme);
