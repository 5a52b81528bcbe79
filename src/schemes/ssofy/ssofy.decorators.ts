import { applyDecorators, SetMetadata, UseGuards } from '@nestjs/common';
import { createFactsDecorator } from '../core/facts.decorator.js';
import { scheme } from './ssofy.context.js';
import { SsofyGuard } from './ssofy.guard.js';
import { assertOptions, type SsofyOptions } from './ssofy.options.js';

/** Guards a route or a controller. The options override the module's. */
export function Ssofy(options: Partial<SsofyOptions> = {}): ClassDecorator & MethodDecorator {
  assertOptions(options);
  return applyDecorators(SetMetadata(scheme.optionsKey, options), UseGuards(SsofyGuard));
}

/** Gives a route its `SsofyFacts`, or one of them: `@VerifiedSsofy('params')`. */
export const VerifiedSsofy = createFactsDecorator(scheme);
