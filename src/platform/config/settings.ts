import { inWords } from '../common/messages/message.js';
import { type AlertSettings, readAlerts } from './alert.settings.js';
import { ProtocolSettings, quotesHint } from './protocol.settings.js';
import { readReconciliation, type ReconciliationSettings } from './reconciliation.settings.js';
import type { SettingsReader } from './settings.reader.js';
import * as parse from './parsers.js';

/** Everything that the module is configured with. Times are in milliseconds. */
export class Settings extends ProtocolSettings {
  readonly callbackPaths: readonly string[];
  readonly emptyFields: 'keep' | 'clear';
  /** In lower case. */
  readonly secretFields: ReadonlySet<string>;
  readonly personField: string | undefined;
  readonly timeZone: string | undefined;
  readonly consoleUrl: string | undefined;
  readonly handlersFile: string | undefined;
  readonly retrySchedule: readonly number[];
  readonly retention: number;
  readonly leaverRetention: number;
  readonly leaverDeadline: number;
  readonly leaverLimit: parse.LeaverLimit;
  readonly forward: { url: string; secret: string; previousSecret?: string } | undefined;
  readonly apiToken: string | undefined;
  readonly adminToken: string | undefined;
  readonly database: parse.DatabaseLocation;
  readonly reconciliation: ReconciliationSettings;
  /** 0 is off. */
  readonly reviewEvery: number;
  readonly alerts: AlertSettings | undefined;
  readonly heartbeatUrl: string | undefined;

  constructor(reader: SettingsReader) {
    super(reader);
    this.callbackPaths = reader.withDefault(
      'ONEACCESS_CALLBACK_PATH',
      parse.listOf(parse.routePath),
      '/callback,/gcm/callback',
    );
    if (this.callbackPaths.length === 0) reader.fault('ONEACCESS_CALLBACK_PATH', 'lists no path.');
    this.emptyFields = reader.withDefault(
      'ONEACCESS_EMPTY_FIELDS',
      parse.oneOf('keep', 'clear'),
      'keep',
    );
    this.secretFields = readSecretFields(reader);
    this.personField = reader.optional('ONEACCESS_PERSON_FIELD', parse.personField);
    if (this.secretFields.has(this.personField?.toLowerCase() ?? '')) {
      reader.fault('ONEACCESS_PERSON_FIELD', 'names a secret field, which is never stored.');
    }
    this.timeZone = readTimeZone(reader);
    this.consoleUrl = reader.optional('ONEACCESS_CONSOLE_URL', parse.consoleUrl);
    this.handlersFile = reader.optional('ONEACCESS_HANDLERS', parse.text);
    this.retrySchedule = reader.withDefault(
      'ONEACCESS_RETRY_SCHEDULE',
      parse.listOf(parse.duration),
      '5s,30s,5m,30m,2h,5h,10h,10h',
    );
    this.retention = reader.withDefault('ONEACCESS_RETENTION', parse.duration, '30d');
    if (this.retention === 0 || this.retention < this.timestampTolerance) {
      reader.fault(
        'ONEACCESS_RETENTION',
        'must be above 0 and no shorter than ONEACCESS_TIMESTAMP_TOLERANCE, or a request could be replayed once it is forgotten.',
      );
    }
    this.leaverRetention = reader.withDefault('ONEACCESS_LEAVER_RETENTION', parse.duration, '400d');
    this.leaverDeadline = reader.withDefault('ONEACCESS_LEAVER_DEADLINE', parse.duration, '1h');
    if (this.leaverDeadline === 0) reader.fault('ONEACCESS_LEAVER_DEADLINE', 'must be above 0.');
    this.leaverLimit = reader.withDefault('ONEACCESS_LEAVER_LIMIT', parse.leaverLimit, 'auto');
    if (
      this.leaverRetention < (typeof this.leaverLimit === 'object' ? this.leaverLimit.window : 1)
    ) {
      reader.fault(
        'ONEACCESS_LEAVER_RETENTION',
        'must be above 0, and no shorter than the time in ONEACCESS_LEAVER_LIMIT.',
      );
    }
    this.forward = readForward(reader);
    this.apiToken = readOwnToken(reader, 'API_TOKEN', this.tokens);
    this.adminToken = readOwnToken(reader, 'ADMIN_TOKEN', [...this.tokens, this.apiToken]);
    this.database = readDatabaseLocation(reader);
    this.reconciliation = readReconciliation(reader);
    this.reviewEvery = reader.withDefault('ONEACCESS_REVIEW_EVERY', parse.interval, '1d');
    this.alerts = readAlerts(reader);
    this.heartbeatUrl = reader.optional('ONEACCESS_HEARTBEAT_URL', parse.httpUrl);
  }

  override get doubts(): string[] {
    const tokens = Object.entries({ API_TOKEN: this.apiToken, ADMIN_TOKEN: this.adminToken });
    const hints = tokens.flatMap(([name, token = '']) => quotesHint(name, [token]) ?? []);
    return [...super.doubts, ...hints.map((hint) => inWords(hint))];
  }
}

export function readDatabaseLocation(reader: SettingsReader): parse.DatabaseLocation {
  const location = reader.withDefault(
    'DATABASE_URL',
    parse.databaseLocation,
    'sqlite:data/oneaccess.db',
  );
  const driver = reader.withDefault('ONEACCESS_SQLITE_DRIVER', parse.sqliteDriver, 'auto');
  return location.kind === 'sqlite' ? { ...location, driver } : location;
}

export function readTimeZone(reader: SettingsReader): string | undefined {
  return reader.optional('ONEACCESS_TIME_ZONE', parse.timeZone);
}

function readForward(reader: SettingsReader): Settings['forward'] {
  const url = reader.optional('FORWARD_URL', parse.httpUrl);
  const secret = reader.optional('FORWARD_SECRET', parse.webhookSecret);
  if (url && !secret) {
    reader.fault(
      'FORWARD_SECRET',
      'is required with FORWARD_URL. Make one with: openssl rand -base64 32',
    );
  }
  if (secret && !url) reader.fault('FORWARD_URL', 'is required with FORWARD_SECRET.');
  const previousSecret = reader.optional('FORWARD_SECRET_PREVIOUS', parse.webhookSecret);
  return url && secret ? { url, secret, previousSecret } : undefined;
}

function readOwnToken(
  reader: SettingsReader,
  name: 'API_TOKEN' | 'ADMIN_TOKEN',
  others: readonly (string | undefined)[],
): string | undefined {
  const token = reader.optional(name, parse.apiToken);
  if (token && others.includes(token)) {
    reader.fault(name, 'equals another token, which would gain its rights. Give it its own value.');
  }
  return token;
}

export function readSecretFields(reader: SettingsReader): ReadonlySet<string> {
  const listed = reader.optional('ONEACCESS_SECRET_FIELDS', parse.listOf(parse.secretField));
  return new Set(listed).add('password');
}
