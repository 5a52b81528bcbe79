import type { VNode } from 'preact';
import type { HandlerStatus } from '../../../../access/deliveries/control/handler.reader.js';
import { Confirmation, type Typed } from '../components/confirmation.js';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';

export type Question = 'backfill' | 'replay' | 'retire' | 'push' | 'link' | 'apply';

interface Wording extends Record<'title' | 'action' | 'text', Message> {
  /** In place of `text`, for a handler that keeps accounts. */
  textForAccounts?: Message;
}

const QUESTIONS: Record<Question, Wording> = {
  backfill: {
    title: 'Backfill {name}?',
    action: 'Start backfill',
    text: 'The handler gets every current record that it subscribes to, as if it had just been created. New events go first. The handler must be safe to run for an account that already exists.',
  },
  replay: {
    title: 'Replay leavers to {name}?',
    action: 'Start replay',
    text: 'The handler gets each leaver again. New events go first. Anyone who is active again, or whose username now belongs to an active user, is left out.',
    textForAccounts:
      'The handler gets each leaver again. New events go first. Anyone who is active again is left out.',
  },
  retire: {
    title: 'Retire {name}?',
    action: 'Retire handler',
    text: 'Its unfinished deliveries are skipped, so it will not close the account of any leaver among them. No more events are kept for it. This cannot be undone.',
  },
  push: {
    title: 'Push users to {name}?',
    action: 'Push users',
    text: 'The handler gets each user’s current state. Anyone who has left is sent as a leaver.',
    textForAccounts:
      'Each user’s account is updated now to match the directory. It is reopened if someone locked it by hand, or closed if the user should not have it. It leaves any group that it should not be in.',
  },
  link: {
    title: 'Link an account in {name}?',
    action: 'Link account',
    text: 'The account becomes this user’s, and is updated to match the directory. It is reopened if it is locked, or closed if they should not have it.',
  },
  apply: {
    title: 'Apply the review of {name}?',
    action: 'Review and apply',
    text: 'Going by the last report, this closes {count} account, and creates or reopens {opening}. A new review runs first, so the numbers may change. Orphans, conflicts and locked accounts are left alone.|Going by the last report, this closes {count} accounts, and creates or reopens {opening}. A new review runs first, so the numbers may change. Orphans, conflicts and locked accounts are left alone.',
  },
};

export interface Asked {
  handler: HandlerStatus;
  question: Question;
  /** For the placeholders of its text. */
  counts?: Record<string, number>;
}

type Props = Asked & { onClose: (isConfirmed: boolean, typed: Typed) => void };

export function HandlerQuestion({ handler, question, counts, onClose }: Props): VNode {
  const { title, action, text, textForAccounts = text } = QUESTIONS[question];
  const field = (label: Message, input: VNode): VNode => (
    <label>
      {t(label)}
      {input}
    </label>
  );
  return (
    <Confirmation
      title={t(title, { name: handler.name })}
      action={t(action)}
      tone={question === 'backfill' ? 'primary' : 'danger'}
      onClose={onClose}
    >
      <p>{t(handler.keepsAccounts ? textForAccounts : text, counts)}</p>
      {(counts?.leaving ?? 0) + (counts?.joining ?? 0) > 0 && (
        <p>
          {t('Memberships of groups that it ends: {leaving}. That it adds: {joining}.', counts)}
        </p>
      )}
      {question === 'replay' &&
        field(
          'Only those who left on or after (optional)',
          <input name="day" type="date" min="2000-01-01" max="9999-12-31" />,
        )}
      {question === 'push' &&
        field('Usernames or ids, one on each line', <textarea name="users" rows={4} required />)}
      {question === 'link' && field('Username or id in OneAccess', <input name="user" required />)}
      {question === 'link' && field('The account’s id', <input name="accountId" required />)}
    </Confirmation>
  );
}
