export * from '../core/index.js';
export { OpenEndpoints, VerifiedOpenEndpoints } from './openendpoints.decorators.js';
export { OpenEndpointsGuard } from './openendpoints.guard.js';
export { OpenEndpointsModule } from './openendpoints.module.js';
export type { OpenEndpointsOptions } from './openendpoints.options.js';
export { openEndpointsHash, openEndpointsLink } from './openendpoints.signer.js';
export { type OpenEndpointsFacts, verifyOpenEndpoints } from './openendpoints.verifier.js';
