export * from '../core/index.js';
export { SsofyResponseInterceptor } from './ssofy-response.interceptor.js';
export { Ssofy, VerifiedSsofy } from './ssofy.decorators.js';
export { SsofyGuard } from './ssofy.guard.js';
export { SsofyModule } from './ssofy.module.js';
export type { SsofyOptions } from './ssofy.options.js';
export { ssofySignature } from './ssofy.signer.js';
export { type SsofyFacts, verifySsofySignature } from './ssofy.verifier.js';
