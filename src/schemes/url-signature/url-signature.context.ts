import { SchemeContext } from '../core/scheme.context.js';
import type { UrlSignatureOptions } from './url-signature.options.js';
import type { UrlSignatureFacts } from './url-signature.verifier.js';

export interface UrlSignatureVerification {
  facts: UrlSignatureFacts;
  privateKey: string;
  options: UrlSignatureOptions;
}

export const scheme = new SchemeContext<UrlSignatureVerification>('UrlSignature');
