import type { VNode } from 'preact';
import type { HandlerStatus } from '../../../deliveries/control/handler.control.js';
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
    text: 'It gets every live record that it is on as a create, behind live events. It must be safe to run for an account that exists.',
  },
  replay: {
    title: 'Replay leavers to {name}?',
    action: 'Start replay',
    text: 'It gets each leaver again, behind live events. Whoever is active again, or whose username now belongs to an active user, is left out.',
    textForAccounts:
      'It gets each leaver again, behind live events. Whoever is active again is left out.',
  },
  retire: {
    title: 'Retire {name}?',
    action: 'Retire handler',
    text: 'Its open deliveries are skipped, so it will not close those leavers’ accounts, and it is owed no more events. This cannot be undone.',
  },
  push: {
    title: 'Push users to {name}?',
    action: 'Push users',
    text: 'It gets each of them as they are now, and a leaver as having left.',
    textForAccounts:
      'Each account is brought into line now. This reopens one that someone locked by hand, and closes one that its user should not have.',
  },
  link: {
    title: 'Link an account in {name}?',
    action: 'Link account',
    text: 'The account becomes this user’s, and is brought into line: reopened if it is locked, or closed if they should not have it.',
  },
  apply: {
    title: 'Apply the review of {name}?',
    action: 'Review and apply',
    text: 'Accounts to close, by the last report: {closing}. To create or reopen: {opening}. It reviews again, and acts on what it finds then. Orphans, conflicts and locked accounts are left alone.',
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
