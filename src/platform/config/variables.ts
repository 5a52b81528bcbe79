import type { SettingOptions } from './setting-options.interface.js';

/** The variable behind each option of the module. */
export const OPTION_VARIABLES = {
  token: 'ONEACCESS_TOKEN',
  tokenPrevious: 'ONEACCESS_TOKEN_PREVIOUS',
  signatureKey: 'ONEACCESS_SIGNATURE_KEY',
  signatureKeyPrevious: 'ONEACCESS_SIGNATURE_KEY_PREVIOUS',
  encryptionKey: 'ONEACCESS_ENCRYPTION_KEY',
  encryptionKeyPrevious: 'ONEACCESS_ENCRYPTION_KEY_PREVIOUS',
  algorithm: 'ONEACCESS_ALGORITHM',
  algorithmPrevious: 'ONEACCESS_ALGORITHM_PREVIOUS',
  timestampTolerance: 'ONEACCESS_TIMESTAMP_TOLERANCE',
  maxBody: 'ONEACCESS_MAX_BODY',
  callbackPath: 'ONEACCESS_CALLBACK_PATH',
  emptyFields: 'ONEACCESS_EMPTY_FIELDS',
  secretFields: 'ONEACCESS_SECRET_FIELDS',
  personField: 'ONEACCESS_PERSON_FIELD',
  timeZone: 'ONEACCESS_TIME_ZONE',
  consoleUrl: 'ONEACCESS_CONSOLE_URL',
  handlersFile: 'ONEACCESS_HANDLERS',
  retrySchedule: 'ONEACCESS_RETRY_SCHEDULE',
  retention: 'ONEACCESS_RETENTION',
  leaverRetention: 'ONEACCESS_LEAVER_RETENTION',
  leaverDeadline: 'ONEACCESS_LEAVER_DEADLINE',
  leaverLimit: 'ONEACCESS_LEAVER_LIMIT',
  apiUrl: 'ONEACCESS_API_URL',
  clientId: 'ONEACCESS_CLIENT_ID',
  clientSecret: 'ONEACCESS_CLIENT_SECRET',
  applicationId: 'ONEACCESS_APPLICATION_ID',
  reconcileEvery: 'ONEACCESS_RECONCILE_EVERY',
  reconcileMode: 'ONEACCESS_RECONCILE_MODE',
  reviewEvery: 'ONEACCESS_REVIEW_EVERY',
  alertUrl: 'ONEACCESS_ALERT_URL',
  alertSecret: 'ONEACCESS_ALERT_SECRET',
  alertFormat: 'ONEACCESS_ALERT_FORMAT',
  alertTitle: 'ONEACCESS_ALERT_TITLE',
  alertLanguage: 'ONEACCESS_ALERT_LANGUAGE',
  heartbeatUrl: 'ONEACCESS_HEARTBEAT_URL',
  forwardUrl: 'FORWARD_URL',
  forwardSecret: 'FORWARD_SECRET',
  forwardSecretPrevious: 'FORWARD_SECRET_PREVIOUS',
  apiToken: 'API_TOKEN',
  adminToken: 'ADMIN_TOKEN',
  databaseUrl: 'DATABASE_URL',
  sqliteDriver: 'ONEACCESS_SQLITE_DRIVER',
} as const satisfies Record<keyof SettingOptions, string>;

export type Variable =
  | (typeof OPTION_VARIABLES)[keyof SettingOptions]
  | 'HOST'
  | 'PORT'
  | 'TLS_CERT_FILE'
  | 'TLS_KEY_FILE'
  | 'LOG_LEVEL'
  | 'LOG_FORMAT';

/** A secret also takes `NAME_FILE`. URLs count, since they can carry credentials. */
export function isSecret(name: string): boolean {
  return /_(TOKEN|KEY|SECRET|URL)(_PREVIOUS)?$/.test(name);
}

export function isOptionVariable(name: string): boolean {
  const base = name.replace(/_FILE$/, '');
  return Object.values<string>(OPTION_VARIABLES).includes(isSecret(base) ? base : name);
}
