import * as parse from './parsers.js';
import type { SettingsReader } from './settings.reader.js';

export interface ManagementApi {
  /** Without a trailing slash. */
  url: string;
  clientId: string;
  clientSecret: string;
  applicationId: string;
}

export interface ReconciliationSettings {
  api: ManagementApi | undefined;
  /** In milliseconds; 0 is off. */
  every: number;
  mode: 'report' | 'apply';
}

export const CREDENTIALS = [
  'ONEACCESS_API_URL',
  'ONEACCESS_CLIENT_ID',
  'ONEACCESS_CLIENT_SECRET',
  'ONEACCESS_APPLICATION_ID',
] as const;

export function readReconciliation(reader: SettingsReader): ReconciliationSettings {
  const values = CREDENTIALS.map((name, index) =>
    reader.optional(name, index === 0 ? parse.httpUrl : parse.text),
  );
  const usually = values.every(Boolean) ? '1h' : 'off';
  const every = reader.withDefault('ONEACCESS_RECONCILE_EVERY', parse.interval, usually);
  const mode = reader.withDefault(
    'ONEACCESS_RECONCILE_MODE',
    parse.oneOf('report', 'apply'),
    'report',
  );
  if (every > 0 || values.some(Boolean)) {
    for (const name of CREDENTIALS.filter((_, index) => !values[index])) {
      reader.fault(name, 'is required to compare with OneAccess.');
    }
  }
  const [url, clientId, clientSecret, applicationId] = values;
  if (!url || !clientId || !clientSecret || !applicationId) return { api: undefined, every, mode };
  return {
    api: { url: url.replace(/\/(api\/v2.*)?$/, ''), clientId, clientSecret, applicationId },
    every,
    mode,
  };
}
