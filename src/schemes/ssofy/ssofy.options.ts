import type { ReplayOptions } from '../core/replay-store.interface.js';
import { assertSecrets, type Secrets } from '../core/secrets.util.js';
import { resolveDialect, type SsofyDialect } from './ssofy.dialects.js';

export interface SsofyOptions extends ReplayOptions {
  secrets: Secrets;
  /** Whose rules to follow: SSOfy's document (the default), or one of its two SDKs. */
  dialect?: SsofyDialect;
}

/** Checks the options that are present: a route gives only some. */
export function assertOptions(options: Partial<SsofyOptions>): void {
  if ('secrets' in options) assertSecrets(options.secrets, 'secrets');
  resolveDialect(options.dialect);
}
