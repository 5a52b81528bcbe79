/** A length of time with its unit, such as `'30s'`, `'5m'` or `'30d'`. */
type Duration = string | 0;

/** How a callback is authenticated and opened. An option left out comes from its variable. */
export interface OneAccessProtocolOptions {
  /** The console's security token. Required, here or as `ONEACCESS_TOKEN`. */
  token?: string;
  /** Required, here or as `ONEACCESS_SIGNATURE_KEY`. `'off'` turns the signature check off. */
  signatureKey?: string;
  /** Empty turns encryption off. */
  encryptionKey?: string;
  /** `'GCM'` (the default), `'ECB'`, `'NULL'`, or the console's spelling. */
  algorithm?: string;
  tokenPrevious?: string;
  signatureKeyPrevious?: string;
  encryptionKeyPrevious?: string;
  algorithmPrevious?: string;
  /** `0` turns the check off. @default '5m' */
  timestampTolerance?: Duration;
  /** Bytes, or a size such as `'1mb'`, the default. */
  maxBody?: string | number;
}

export interface SettingOptions extends OneAccessProtocolOptions {
  /** Below the application's global prefix. @default ['/callback', '/gcm/callback'] */
  callbackPath?: string | readonly string[];
  /** What `null` and `""` do to a stored field. @default 'keep' */
  emptyFields?: 'keep' | 'clear';
  /** More names to treat like `password`, beside those that end in a word for it. */
  secretFields?: string | readonly string[];
  /**
   * The attribute that tells one person from another, or `'off'` for none. By default it is
   * `employeeId`, `employeeNo`, `employeeNumber` or `工号`. Only a value with a digit other than 0,
   * or an email address, counts.
   */
  personField?: string;
  /** An IANA name, such as `'Asia/Shanghai'`, for times that people read and type. By default they are in UTC. */
  timeZone?: string;
  /** Where people open the console, for the links in alerts. */
  consoleUrl?: string;
  /** A module whose default export is a list of handlers. */
  handlersFile?: string;
  /** The waits between a delivery's attempts. */
  retrySchedule?: string | readonly Duration[];
  /** How long the journal keeps an event. @default '30d' */
  retention?: Duration;
  /** How long the ledger keeps a leaver. @default '400d' */
  leaverRetention?: Duration;
  /** A leaver whose revocation is still open after this is a concern. @default '1h' */
  leaverDeadline?: Duration;
  /**
   * Leavers beyond this are held as a mass removal. `'auto'` allows 10% of the active users in an
   * hour, and at least 10, and its hold ends by itself after 24 hours. Beyond a limit such as
   * `'50/1h'` they are held until an operator releases them. `'off'` holds nobody.
   * @default 'auto'
   */
  leaverLimit?: string;
  /** The tenant's origin. It and the next three open OneAccess's management API, for reconciliation. */
  apiUrl?: string;
  clientId?: string;
  clientSecret?: string;
  applicationId?: string;
  /** How often to compare with OneAccess, or `'off'`. @default '1h', once the management API is set up */
  reconcileEvery?: Duration;
  /** @default 'report' */
  reconcileMode?: 'report' | 'apply';
  /** How often each handler with `accounts` is reviewed, or `'off'`. @default '1d' */
  reviewEvery?: Duration;
  /** A chat robot's webhook, which is told of each concern. */
  alertUrl?: string;
  /** The signing secret of a DingTalk or Feishu robot. */
  alertSecret?: string;
  /** By default it follows from the URL's host, and is otherwise `slack`. */
  alertFormat?: 'dingtalk' | 'wecom' | 'feishu' | 'slack';
  /** Starts each message. @default 'OneAccess receiver' */
  alertTitle?: string;
  /** @default 'en' */
  alertLanguage?: 'en' | 'zh';
  /** Gets a GET at start and each minute, while callbacks can be stored. */
  heartbeatUrl?: string;
  forwardUrl?: string;
  forwardSecret?: string;
  /** Signs as well, during a rotation. */
  forwardSecretPrevious?: string;
  /** Reads the API. It needs 16 characters or more. */
  apiToken?: string;
  /** Also operates it. It needs 16 characters or more. */
  adminToken?: string;
  /** `sqlite:PATH` or `postgres://...`. @default 'sqlite:data/oneaccess.db' */
  databaseUrl?: string;
  /** `builtin` is `node:sqlite`. @default 'auto', which is `sqlite3` where that loads */
  sqliteDriver?: 'auto' | 'sqlite3' | 'builtin';
}
