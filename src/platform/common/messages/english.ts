/**
 * What the service says that the console shows or the database keeps. Code goes by the key, so the
 * words may change, but a key is stored and must stay. The console has its own words where these name a
 * command, and all of them in Chinese: see its folder `language`.
 */
export const ENGLISH = {
  // Why a callback was refused, and the likely fix.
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

  // A protection that is off.
  signatureOff: 'ONEACCESS_SIGNATURE_KEY is off, so signatures are not checked',
  encryptionOff: 'ONEACCESS_ENCRYPTION_KEY is empty, so events are not encrypted',
  plaintextAccepted:
    'ONEACCESS_ALGORITHM_PREVIOUS is NULL, so unencrypted events are still accepted',
  timestampCheckOff: 'ONEACCESS_TIMESTAMP_TOLERANCE is 0, so requests of any age are accepted',

  // Why a handler is paused.
  pausedByOperator: 'An operator paused it',
  pausedByRestore:
    'It had open deliveries in the backup that was restored. Resume it once reconciliation has disabled the leavers',
  targetAnswered: '{target} answered HTTP {status}',

  // Why a delivery has failed, or waits.
  conflictUnclearOwner:
    "Conflict, so nothing was changed. The account \"{username}\" (id {accountId}) has this user's name, but may be someone else's. If it is, rename it, or close it if this user has left, and retry. If it is this user's, run: {link}",
  conflictChanged:
    "Conflict, so nothing was changed. The account \"{username}\" (id {accountId}) has the id that was this user's, but not their username or email. If it is someone else's, link it to them, put it in ignore or close it, or link this user to their own account, and retry. If it is this user's, run: {link}",
  conflictNameTaken:
    'Conflict, so nothing was changed. The account "{username}" (id {accountId}) has this user\'s name, and belongs to the user {ownerId}. Rename either, or give the handler a setAside for closed accounts, and retry. If it is this user\'s, run: {link}',
  conflictNameNoted:
    "Conflict, so nothing was changed. An account with this user's name is being made for the user {ownerId}. Rename either, and retry.",
  conflictSwapped:
    'Conflict, so nothing was changed. Usernames were swapped. The account "{username}" (id {accountId}), of the user {ownerId}, and the account "{ownUsername}" (id {ownAccountId}), of the user {userId}, are in each other\'s way. Give either any free name by hand, and retry.',
  conflictNameIgnored:
    "Conflict, so nothing was changed. This user's new name is in ignore. Change the name or ignore, and retry.",
  waitsForRestore: 'It would reopen an account, so it waits for the steps after the restore.',
  waitsForLag:
    'The system does not show yet what was written to it just now, so it is asked again in a moment.',
  waitsForSecondLook:
    'No account is open. But an earlier put got no answer and may yet land, so it looks again in a minute.',
  waitsForDelivery:
    'It waits for the delivery {deliveryId}, which closes or renames an account that is in its way. If that one is held in a mass removal, both go on after the release.',
  processDied:
    'The process died again and again while this delivery ran. Look for a lack of memory, a native crash or an endless loop in the handler.',

  // Why an operator's request is refused.
  noSuchRecord: 'The id is unknown, or its record has been deleted.',
  noSuchUser: 'No user has that id.',
  noUserNamed: 'No user has the username or id "{user}".',
  userAmbiguous: '"{user}" could mean any of the users {ids}. Name one by id, or by another name.',
  viewerCannotAct: 'A viewer may only look. Ask someone who has the role operator.',
  noSuchOperator: 'No operator has that name.',
  operatorExists:
    'That name is taken, or reserved. To give an operator a new token or role, first remove them.',
  operatorUserInactive: 'That user is disabled or deleted, so the token would not work.',
  noSuchRefusal: 'No refusal has that id.',
  noSuchDelivery: 'The delivery is unknown, or has finished.',
  noSuchHandler: 'There is no handler named "{name}". There are: {names}.',
  noMassRemoval: 'No mass removal is being held.',
  neverCompared: 'The directory has never been compared with OneAccess.',
  deliveryHeld:
    'The delivery is held in a mass removal. Release the removal, or skip the delivery.',
  closingDiffers:
    'Nothing was released, since the number of people who would lose access is {actual}, not {expected}.',
  handlerIsBeforeCommit: 'A before-commit handler has no deliveries to pause or backfill.',
  handlerPaused: 'The handler is paused, so its system is not asked.',
  handlerMissing: 'No replica has that handler any more.',
  handlerRunning:
    'A replica has that handler, or crashed with it in the last 30 seconds. Remove it from every replica first.',
  handlerTakesNoLeavers:
    'That handler does not subscribe to USER_DEACTIVATED, so it gets no leavers.',
  handlerKeepsNoAccounts: 'That handler has no `accounts`.',
  userNotSelected:
    'Nobody was pushed, since the handler does not subscribe to the event that "{user}" would be sent as.',
  accountIdUnusable: "An account's id is text of 1 to 255 characters.",
  accountMissing: 'The link was refused, since no account has the id {accountId}.',
  accountIgnored:
    'The link was refused, since the account "{username}" is in the handler\'s `ignore`.',
  accountLikeOther:
    'The link was refused, since the account "{username}" has the username or email of the user {user}. Check its id. If that is right, link with --force.',
  linkedAccountOpen:
    'The link was refused, since this user has the open account "{username}" (id {accountId}), which would be left without an owner. Close that first, or link with --force.',
  accountOwned:
    'That account belongs to the user {user}, who still works here or is held in a mass removal. First link that user to their own account.',
  restoreNotReconciled:
    'A backup was restored, so the directory may be out of date. First run a full sync in OneAccess, and reconcile until no difference is left: the status command gives the steps. If nothing was lost, run restore --done.',
  restoreNotResumed:
    'A backup was restored. First resume the handlers that it paused, or run restore --done.',
  restoreNotReviewed:
    'A backup was restored, and a handler that keeps accounts has had no review since. The service starts that by itself unless the handler is paused. If it fails, mend the cause, or run restore --done.',
  userNotDeleted:
    'The user is not deleted. Delete them in OneAccess first, or send a DELETE_USER if it no longer has them.',
  deleteRefused: 'The user was not erased, since their delete was refused: {cause}',
  userHasOpenDelivery:
    'The handler "{handler}" has an open delivery for the user. Let it finish, skip it, or retire the handler if it is gone.',

  // What to do about a finding of reconciliation.
  leftover:
    'OneAccess no longer has them. To disable them, run reconcile again with --apply, or send a DELETE_USER.',
  renamed: 'This looks like a missed rename, so nothing is disabled. Sync it in OneAccess.',
  spared:
    'They became active or were renamed after the file was saved at {savedAt}, so they are spared. If they have left, run reconcile with a newer file.',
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

  // Why a comparison failed, or was not applied.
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
  fileFromFuture:
    "The file's last change, {savedAt}, is in the future, so it is not clear who has joined since. Check the clock, or give the file the time of its export with touch -d.",
  fileTooOld:
    "The file's last change, {savedAt}, is further back than ONEACCESS_RETENTION keeps events, so it is not clear who has joined since. Export the list again.",
  accountUnnamed: 'OneAccess listed an account without an account_name.',

  // What to do about a finding of a review, and why one was not made or applied.
  foundLeaver: 'They have left, and their account is open. To close it, review again with --apply.',
  foundConflict:
    "The account may be someone else's. If it is this person's, run: link HANDLER USER ACCOUNT-ID. Otherwise rename it, or close it with --close USERNAME.",
  foundOrphan:
    "The account belongs to no known user. Close it with --close USERNAME, add it to the handler's `ignore`, or run: link HANDLER USER ACCOUNT-ID",
  foundUnwanted:
    'They work here, but should not have this account. If that is right, review again with --apply to close it.',
  foundExtraGroup:
    'They are in a group that they should not be in. If that is right, review again with --apply to take them out.',
  foundMissingGroup: 'They should be in this group. To put them in, review again with --apply.',
  foundMissing: 'They should have an open account. To give them one, review again with --apply.',
  foundLocked:
    'Someone else closed or deleted their account. If they should have access, run: push HANDLER USER',
  foundInFile:
    'Nobody who works here has this username. Close the account in that system, or leave it out with --ignore.',
  causeErased:
    'The cause was removed, since it may have named someone who has been erased. Review again.',
  listShort:
    "The handler's `list` left out the account {accountId}, which `find` shows. It must give every account, open or closed: check its paging, and review again.",
  neverReviewed: 'That handler has never been reviewed.',
  reviewNeedsCode:
    'This process does not have the code of "{name}". Set ONEACCESS_HANDLERS to the file that has it.',
  reviewInConsole:
    'Only the application that has "{name}" can review it. As an operator, press Review now at {page}, or POST {route}.',
  reviewByApi:
    'Only the application that has "{name}" can review it. As an operator, POST {route}. GET there gives the report.',
  reviewNeedsApi:
    'Only the application that has "{name}" can review it. To read its report or ask for a review, give OneAccessModule the option console: true, or api: true.',
  tooManyToApply:
    "Nothing was changed, since the review would close {closing} of the {open} open accounts, and create or reopen {opening}. Check the handler's `list` and `wants`. If they are right, review again with --apply --force.",
  tooManyGroupsToApply:
    "Nothing was changed, since the review would take {leaving} people out of groups, put {joining} into groups, close {closing} of the {open} open accounts, and create or reopen {opening}. Check the handler's `list`, `wants` and `groupsOf`. If they are right, review again with --apply --force.",
  notAnOrphan:
    'Nothing was changed, since "{username}" is not an open account, or has an owner, or is in the handler\'s `ignore`.',

  // Why the chat robot did not take a message.
  robotNotSetUp: 'Set ONEACCESS_ALERT_URL.',
  robotUnreachable: 'The robot cannot be reached. Check the network, and HTTPS_PROXY.',
  robotBusy: 'The robot is busy or out of order.',
  robotUrlWrong: 'Check ONEACCESS_ALERT_URL and ONEACCESS_ALERT_FORMAT.',
  robotWantsKeyword: "Put the robot's keyword in ONEACCESS_ALERT_TITLE.",
  robotWantsSignature: "Check ONEACCESS_ALERT_SECRET, and this machine's clock.",
  robotWantsAddress: "Add this machine's public address to those that the robot allows.",
  robotWantsOneOfThree:
    "One of three will help. Put the robot's keyword in ONEACCESS_ALERT_TITLE. Check ONEACCESS_ALERT_SECRET, and this machine's clock. Add this machine's public address to those that the robot allows.",

  // An error in someone else's words.
  unexpected: '{cause}',
} as const;
