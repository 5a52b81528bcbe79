// The words that releases up to 0.4.0 stored, by their codes.

const WORDS = {
  tokenWrong:
    "The token is not ONEACCESS_TOKEN. Enter the same value as OneAccess's security token.",
  tokenMissing:
    'The request has no bearer token. Set the security token in OneAccess, and let any proxy pass the Authorization header.',
  settingQuoted:
    '{name} has quotes around it, which count as part of it. Remove them: docker run --env-file does not.',
  guardRefused:
    'A guard of the application refused the request. Have it let through whatever isOneAccessRoute(context) is true for.',
  notSigned:
    'The request is not signed. Enter ONEACCESS_SIGNATURE_KEY in OneAccess as the signature key.',
  signedWithEncryptionKey:
    'It is signed with the encryption key. Swap ONEACCESS_SIGNATURE_KEY and ONEACCESS_ENCRYPTION_KEY.',
  signatureKeyWrong:
    "ONEACCESS_SIGNATURE_KEY is not OneAccess's signature key, or the body was changed on its way.",
  timestampOff:
    "The tolerance is {seconds} s. Unless this is an old request sent again, correct this machine's clock or raise ONEACCESS_TIMESTAMP_TOLERANCE.",
  encryptionKeyMissing:
    "The data looks encrypted, but no key is set. Set ONEACCESS_ENCRYPTION_KEY to OneAccess's encryption key.",
  notEncrypted:
    'The data is not encrypted, but ONEACCESS_ENCRYPTION_KEY is set. Enter that key in OneAccess, or remove it here.',
  algorithmWrong: 'OneAccess encrypts with {algorithm}. Set ONEACCESS_ALGORITHM={algorithm}.',
  previousAlgorithmWrong:
    'OneAccess encrypts with {algorithm} and the previous key. Set ONEACCESS_ALGORITHM_PREVIOUS={algorithm}.',
  encryptedWithSignatureKey:
    'The data is encrypted with the signature key. Check which key is which, here and in OneAccess.',
  encryptionKeyWrong: "ONEACCESS_ENCRYPTION_KEY is not OneAccess's encryption key.",
  bodyCompressed: 'Have the sender, or the proxy in between, pass the body uncompressed.',
  bodyTooLarge: 'If the event is genuine, raise ONEACCESS_MAX_BODY.',
  uploadSlow: 'The upload took over {seconds} s.',
  uploadCut: 'The sender or a proxy hung up.',
  tooManyLargeBodies: 'Too many large requests came at once.',
  queueFull:
    '{count} events are waiting to be written: the database or a before-commit handler is slow.',
  databaseUnavailable: 'The database is unavailable: {cause}',
  typeUnsupported: 'To accept it, add a before-commit handler for it with newType: true.',
  mappingWrong: 'Check the attribute mapping in OneAccess.',
  recordUnknown: 'Run a full sync in the OneAccess console.',
  overtaken: 'A newer event overtook this one. If it is still wanted, sync the record again.',
  aboutFormerHolder:
    'It may be about someone who had this username or code before. Look the record up in OneAccess, and retry only if it should lose access.',
  keyTaken:
    'Two identities are never merged. If {id} is left over, delete it and retry this event.',
  handlerRejected: 'The handler "{handler}" rejected the event.',
  handlerFailed: 'The handler "{handler}" failed: {cause}',
  pausedByOperator: 'An operator paused it',
  pausedByRestore:
    'It had open deliveries in the backup that was restored. Resume it once reconciliation has disabled the leavers',
  targetAnswered: '{target} answered HTTP {status}',
  leftover:
    'OneAccess no longer has them. To disable them, run reconcile again with --apply, or send a DELETE_USER.',
  renamed: 'This looks like a missed rename, so nothing is disabled. Sync it in OneAccess.',
  refusedRename:
    'We refused their rename, so they are not disabled. If a leaver has the new username here, send a DELETE_USER for the leaver. Then retry the rename in OneAccess.',
  contested:
    'OneAccess has given this username to someone else. If this user has left, send a DELETE_USER. If they were renamed, sync their account.',
  keepsAccess:
    'OneAccess has disabled them. Disable them with reconcile --apply, or sync the account.',
  disabledByUs:
    'Reconciliation disabled them, but they are listed. To bring them back, sync the account in OneAccess, or send an UPDATE_USER with this id and "disabled": false.',
  sync: 'Sync it in OneAccess, or run a full sync.',
  orphan: 'No person owns this account in OneAccess. Bind it to one there, or disable it.',
  leftoverOrganization: 'OneAccess no longer has it. Send a DELETE_ORGANIZATION with this id.',
  applied: 'Disabled by this run. A later callback can enable them again.',
  notApplied: 'Not disabled: {cause}',
  tooManyToDisable:
    "Nobody was disabled, since it would be {count} of {active} active users. Perhaps another attribute is mapped to username, or the list is another application's: check ONEACCESS_APPLICATION_ID, or the file. If the list is right, run reconcile again with --apply --force.",
  updatesRefused: 'A before-commit handler refused {count} of the updates.',
  apiNotSetUp: 'Set {settings}; or run reconcile --file with a list of usernames.',
  apiSilent: 'OneAccess does not answer ({cause}). Check ONEACCESS_API_URL and HTTPS_PROXY.',
  apiRedirected:
    'OneAccess answered HTTP {status} when asked for {what}{detail}. No redirect is followed: check ONEACCESS_API_URL.',
  apiBusy: 'OneAccess answered HTTP {status} when asked for {what}{detail}. Try again later.',
  apiRefusedToken:
    'OneAccess answered HTTP {status} when asked for {what}{detail}. Check ONEACCESS_API_URL, ONEACCESS_CLIENT_ID and ONEACCESS_CLIENT_SECRET.',
  apiRefusedList:
    'OneAccess answered HTTP {status} when asked for {what}{detail}. Check ONEACCESS_APPLICATION_ID, and that the API application may read accounts and organizations from this address.',
  listMalformed: 'The answer for {list} is not the documented list. Check ONEACCESS_API_URL.',
  listMiscounted:
    'The list of {list} does not add up: page {page} makes {count} where {due} were due, of a total of {total} that began as {expected}. It may have changed meanwhile: try again.',
  listEmpty:
    "The list of {list} is empty, which is never acted on. Check that it is this application's.",
  accountUnnamed: 'OneAccess listed an account without an account_name.',
  robotNotSetUp: 'Set ONEACCESS_ALERT_URL.',
  robotUnreachable: 'The robot cannot be reached. Check the network, and HTTPS_PROXY.',
  robotBusy: 'The robot is busy or out of order.',
  robotUrlWrong: 'Check ONEACCESS_ALERT_URL and ONEACCESS_ALERT_FORMAT.',
  robotWantsKeyword: "Put the robot's keyword in ONEACCESS_ALERT_TITLE.",
  robotWantsSignature: "Check ONEACCESS_ALERT_SECRET, and this machine's clock.",
  robotWantsAddress: "Add this machine's public address to those that the robot allows.",
  robotWantsOneOfThree:
    "One of three will help. Put the robot's keyword in ONEACCESS_ALERT_TITLE. Check ONEACCESS_ALERT_SECRET, and this machine's clock. Add this machine's public address to those that the robot allows.",
};

const EARLIER_WORDS = {
  pausedByRestore:
    'It had open deliveries in the backup that was restored. Resume it after reconcile --apply',
  leftover:
    'OneAccess no longer has them. Disable them with reconcile --apply, or send a DELETE_USER.',
  tooManyToDisable:
    "Nobody was disabled, since it would be {count} of {active} active users. Perhaps another attribute is mapped to username, or the list is another application's: check ONEACCESS_APPLICATION_ID, or the file. If it is right, run reconcile --apply --force.",
};

const PATTERNS = [WORDS, EARLIER_WORDS].flatMap(Object.entries<string>).map(([code, template]) => {
  const pattern = template.replace(/[.*+?^$()|[\]\\]/g, '\\$&').replace(/\{\w+\}/g, '(.*?)');
  const names = [...template.matchAll(/\{(\w+)\}/g)].map(([, name = '']) => name);
  return { code, names, pattern: new RegExp(`^${pattern}$`, 's') };
});

export interface Message {
  code: string;
  [name: string]: unknown;
}

/** Words that we do not know are kept as they are. */
export function recognise(words: string): Message {
  for (const { code, names, pattern } of PATTERNS) {
    const values = pattern.exec(words)?.slice(1);
    if (values) return { code, ...Object.fromEntries(names.map((name, n) => [name, values[n]])) };
  }
  return { code: 'unexpected', cause: words };
}
