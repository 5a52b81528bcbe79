export * from '../core/index.js';
export { UrlSignatureResponseInterceptor } from './url-signature-response.interceptor.js';
export { UrlSignature, VerifiedUrlSignature } from './url-signature.decorators.js';
export { UrlSignatureGuard } from './url-signature.guard.js';
export { UrlSignatureModule } from './url-signature.module.js';
export type { UrlSignatureOptions } from './url-signature.options.js';
export { responseHash, signUrl } from './url-signature.signer.js';
export { type UrlSignatureFacts, verifyResponseHash, verifyUrl } from './url-signature.verifier.js';
