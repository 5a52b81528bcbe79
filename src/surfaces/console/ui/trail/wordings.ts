import type { TrailAction } from '../../../../records/trail/trail-entry.interface.js';
import type { Message } from '../language/chinese.js';
import type { ShownEntry } from './details.js';

/** What was refused, failed or cut off must not read as if it had been done. */
type Wording = [done: Message, tried: Message];

const WORDINGS: Record<TrailAction, Wording> = {
  'handler.pause': [
    '{actor} paused the handler {handler}.',
    '{actor} tried to pause the handler {handler}.',
  ],
  'handler.resume': [
    '{actor} resumed the handler {handler}.',
    '{actor} tried to resume the handler {handler}.',
  ],
  'handler.retire': [
    '{actor} retired the handler {handler}.',
    '{actor} tried to retire the handler {handler}.',
  ],
  'handler.backfill': [
    '{actor} started a backfill of {handler}.',
    '{actor} tried to start a backfill of {handler}.',
  ],
  'handler.push': [
    '{actor} pushed {user} to {handler}.',
    '{actor} tried to push {user} to {handler}.',
  ],
  'handler.link': [
    '{actor} linked an account in {handler} to {user}.',
    '{actor} tried to link an account in {handler} to {user}.',
  ],
  'handler.review': [
    '{actor} started a review of the accounts in {handler}.',
    '{actor} tried to start a review of the accounts in {handler}.',
  ],
  'delivery.retry': ['{actor} retried {deliveries}.', '{actor} tried to retry {deliveries}.'],
  'delivery.skip': ['{actor} skipped {deliveries}.', '{actor} tried to skip {deliveries}.'],
  'mass-removal.hold': [
    '{actor} began to hold leavers in a mass removal.',
    '{actor} tried to hold leavers in a mass removal.',
  ],
  'mass-removal.release': [
    '{actor} released the mass removal.',
    '{actor} tried to release the mass removal.',
  ],
  'refusal.dismiss': [
    '{actor} dismissed a refused callback.',
    '{actor} tried to dismiss a refused callback.',
  ],
  'user.erase': [
    '{actor} erased the personal data of {user}.',
    '{actor} tried to erase the personal data of {user}.',
  ],
  reconcile: [
    '{actor} ran a reconciliation with OneAccess.',
    '{actor} tried to run a reconciliation with OneAccess.',
  ],
  import: ['{actor} imported records from a file.', '{actor} tried to import records from a file.'],
  restore: ['{actor} restored a backup.', '{actor} tried to restore a backup.'],
  'restore.done': [
    '{actor} declared the recovery from a backup complete.',
    '{actor} tried to declare the recovery from a backup complete.',
  ],
  move: [
    '{actor} moved the data to another database.',
    '{actor} tried to move the data to another database.',
  ],
  'operator.add': ['{actor} gave {operator} a token.', '{actor} tried to give {operator} a token.'],
  'operator.remove': [
    '{actor} removed the operator {operator}.',
    '{actor} tried to remove the operator {operator}.',
  ],
  'account.open': [
    '{actor} opened an account in {handler} for {user}.',
    '{actor} tried to open an account in {handler} for {user}.',
  ],
  'group.join': [
    '{actor} put {user} into the group {group} in {handler}.',
    '{actor} tried to put {user} into the group {group} in {handler}.',
  ],
  'group.leave': [
    '{actor} took {user} out of the group {group} in {handler}.',
    '{actor} tried to take {user} out of the group {group} in {handler}.',
  ],
  'account.close': [
    '{actor} closed the account of {user} in {handler}.',
    '{actor} tried to close the account of {user} in {handler}.',
  ],
};

const REPLAY: Wording = [
  '{actor} started a replay of leavers to {handler}.',
  '{actor} tried to start a replay of leavers to {handler}.',
];
const OWNERLESS: Wording = [
  '{actor} closed an account in {handler} that had no owner.',
  '{actor} tried to close an account in {handler} that had no owner.',
];
const TIED: Wording = [
  '{actor} gave {operator} a token that is tied to {user}.',
  '{actor} tried to give {operator} a token that is tied to {user}.',
];
const UNCHECKED: Wording = [
  '{actor} asked to link an account in {handler} to {user}.',
  '{actor} tried to link an account in {handler} to {user}.',
];
const UNKNOWN: Wording = [
  '{actor} performed the action {action}.',
  '{actor} tried to perform the action {action}.',
];

/** The sentence for an entry, with placeholders for whom and what it is about. */
export function wordingOf(entry: ShownEntry): Message {
  const [done, tried] = bothOf(entry);
  return entry.outcome === 'done' ? done : tried;
}

function bothOf({ action, userId, details }: ShownEntry): Wording {
  if (action === 'handler.backfill' && details.leavers) return REPLAY;
  if (action === 'handler.link' && details.isChecked === false) return UNCHECKED;
  if (action === 'account.close' && userId === null) return OWNERLESS;
  if (action === 'operator.add' && userId !== null) return TIED;
  // A replica of a newer release may write actions that this page does not know.
  return Object.hasOwn(WORDINGS, action) ? WORDINGS[action] : UNKNOWN;
}
