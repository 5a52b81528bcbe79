import { applyDecorators, SetMetadata, UseGuards } from '@nestjs/common';
import { createFactsDecorator } from '../core/facts.decorator.js';
import { scheme } from './openendpoints.context.js';
import { OpenEndpointsGuard } from './openendpoints.guard.js';
import { assertOptions, type OpenEndpointsOptions } from './openendpoints.options.js';

/** Guards a route or a controller. The options override the module's. */
export function OpenEndpoints(
  options: Partial<OpenEndpointsOptions> = {},
): ClassDecorator & MethodDecorator {
  assertOptions(options);
  return applyDecorators(SetMetadata(scheme.optionsKey, options), UseGuards(OpenEndpointsGuard));
}

/** Gives a route its `OpenEndpointsFacts`, or one of them: `@VerifiedOpenEndpoints('values')`. */
export const VerifiedOpenEndpoints = createFactsDecorator(scheme);
