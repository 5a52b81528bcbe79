import { SchemeContext } from '../core/scheme.context.js';
import type { SsofyDialect } from './ssofy.dialects.js';
import type { SsofyFacts } from './ssofy.verifier.js';

export interface SsofyVerification {
  facts: SsofyFacts;
  secret: string;
  dialect?: SsofyDialect;
}

export const scheme = new SchemeContext<SsofyVerification>('Ssofy');
