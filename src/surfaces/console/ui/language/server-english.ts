import { ENGLISH } from '../../../../platform/common/messages/english.js';
import type { MessageCode } from '../../../../platform/common/messages/message.js';

/** The service's messages. Where a terminal's words name a command, these name the button. */
export const SERVER_ENGLISH: Record<MessageCode, string> = {
  ...ENGLISH,
  conflictUnclearOwner:
    'Conflict: the account “{username}” has this user’s name, but may be someone else’s. If it is theirs, press Link. If not, rename it in that system, or close it if this user has left.',
  conflictChanged:
    'Conflict: the account “{username}” has the id that was this user’s, but not their username or email. If it is theirs, press Link. If not, link it to its owner, or close it.',
  conflictNameTaken:
    'Conflict: the account “{username}” has this user’s name, and belongs to another user. Rename either, and retry. If the two are one person, press Link.',
  conflictSwapped:
    'Conflict: usernames were swapped, so the accounts “{username}” and “{ownUsername}” are in each other’s way. In that system, give either any free name, and press Retry.',
  accountLikeOther: 'The account “{username}” has the username or email of the user {user}.',
  linkedAccountOpen:
    'This user has the open account “{username}” (id {accountId}), which would be left without an owner.',
  restoreNotReconciled:
    'A backup was restored, so the directory may be out of date. First run a full sync in OneAccess, and compare under Reconciliation until no difference is left. The Overview has the steps.',
  restoreNotResumed:
    'A backup was restored. First press Resume for the handlers that it paused, or End the steps on the Overview.',
  restoreNotReviewed:
    'A backup was restored, and a handler that keeps accounts has had no review since. That starts by itself unless the handler is paused. If it fails, mend the cause, or press End the steps on the Overview.',
  userNotDeleted: 'This user cannot be erased yet. Delete them in OneAccess first.',
  leftover: 'OneAccess no longer has them. To disable them, press Apply.',
  keepsAccess: 'OneAccess has disabled them. Press Apply, or sync the account there.',
  disabledByUs:
    'Reconciliation disabled them, but they are listed. To bring them back, sync the account in OneAccess.',
  tooManyToDisable:
    'Nobody was disabled, since it would be {count} of {active} active users. Perhaps another attribute is mapped to username, or the list is another application’s. If the list is right, press Apply, which asks twice.',
  foundLeaver: 'They have left, and their account is open. Press Close, or Apply for all.',
  foundConflict: 'Nothing is changed until you say whose each account is.',
  foundOrphan:
    'The account belongs to no known user. Press Close, or Link if it is someone’s. If it must stay, add it to the handler’s ignore.',
  foundUnwanted:
    'They work here, but should not have this account. If that is right, press Close, or Apply for all.',
  foundExtraGroup:
    'They are in a group that they should not be in. If that is right, press Take out, or Apply for all.',
  foundMissingGroup: 'They should be in this group. Press Put in, or Apply for all.',
  foundMissing: 'They should have an open account. Press Open, or Apply for all.',
  foundLocked:
    'Someone else closed or deleted their account. If they should have access, press Push.',
  tooManyToApply:
    'Nothing was changed, since the review would close {closing} of the {open} open accounts, and create or reopen {opening}. If that is right, press Apply, which asks twice.',
  tooManyGroupsToApply:
    'Nothing was changed, since the review would take {leaving} people out of groups, put {joining} into groups, close {closing} of the {open} open accounts, and create or reopen {opening}. If that is right, press Apply, which asks twice.',
};
