/** What the application and its client both know. */
export interface Settings {
  origin: string;
  linkSecret: string;
  partnerKey: string;
  ssofySecret: string;
}

export const PARTNER_ID = 'partner-1';

export const UNSUBSCRIBE = {
  endpoint: 'unsubscribe',
  includeInHash: ['email', 'expires'],
  expiresParameter: 'expires',
};
