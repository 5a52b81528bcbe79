// What the console asks before it acts on a handler.
import type { ComponentChildren } from 'preact';
import type { HandlerStatus } from '../../../../access/deliveries/control/handler.reader.js';
import type { Typed } from '../components/confirmation.js';
import { startOfDay } from '../format.js';
import { t } from '../language/language.js';
import { Person } from '../person/person.js';
import type { Post, Question } from '../use-action.js';

type Named = Pick<HandlerStatus, 'name'> & Partial<HandlerStatus>;

export function handlerPath(name: string, route: string): string {
  return `handlers/${encodeURIComponent(name)}/${route}`;
}

function queued({ paused }: Named, words: string): string {
  return paused ? `${words} ${t('It gets nothing until you resume it.')}` : words;
}

export function backfillQuestion(handler: HandlerStatus): Question {
  const { name } = handler;
  return {
    title: t('Backfill {name}?', { name }),
    action: t('Start backfill'),
    tone: 'primary',
    body: (
      <p>
        {t(
          'The handler gets every current record that it subscribes to, as if it had just been created. New events go first. The handler must be safe to run for an account that already exists.',
        )}
      </p>
    ),
    onConfirm: () => ({
      path: handlerPath(name, 'backfill'),
      done: () => queued(handler, t('The backfill of {name} has started.', { name })),
    }),
  };
}

export function replayQuestion(handler: HandlerStatus): Question {
  const { name, keepsAccounts } = handler;
  return {
    title: t('Replay leavers to {name}?', { name }),
    action: t('Start replay'),
    body: (
      <>
        <p>
          {t(
            keepsAccounts
              ? 'The handler gets each leaver again. New events go first. Anyone who is active again is left out.'
              : 'The handler gets each leaver again. New events go first. Anyone who is active again, or whose username now belongs to an active user, is left out.',
          )}
        </p>
        <label>
          {t('Only those who left on or after (optional)')}
          <input name="day" type="date" min="2000-01-01" max="9999-12-31" />
        </label>
      </>
    ),
    onConfirm: ({ day }) => ({
      path: handlerPath(name, 'backfill'),
      payload: { leavers: true, since: day ? startOfDay(day) : undefined },
      done: () => queued(handler, t('The replay of leavers to {name} has started.', { name })),
    }),
  };
}

export function retireQuestion({ name, keepsAccounts }: HandlerStatus): Question {
  return {
    title: t('Retire {name}?', { name }),
    action: t('Retire handler'),
    body: (
      <>
        <p>
          {t(
            'Its unfinished deliveries are skipped, so it will not close the account of any leaver among them. No more events are kept for it. This cannot be undone.',
          )}
        </p>
        {keepsAccounts && (
          <p>
            {t(
              'Its links between users and accounts are forgotten, also those made by hand, and so is its last review.',
            )}
          </p>
        )}
      </>
    ),
    onConfirm: () => ({
      path: handlerPath(name, 'retire'),
      done: ({ skipped: count }) =>
        t(
          '{name} is retired. {count} delivery skipped.|{name} is retired. {count} deliveries skipped.',
          { name, count },
        ),
    }),
  };
}

/** Without a user, it asks for their names. */
export function pushQuestion(handler: Named, userId?: string): Question {
  const { name, keepsAccounts } = handler;
  return {
    title: t(userId ? 'Push this user to {name}?' : 'Push users to {name}?', { name }),
    action: t(userId ? 'Push user' : 'Push users'),
    body: (
      <>
        {userId && (
          <p class="inset">
            <Person id={userId} />
          </p>
        )}
        <p>
          {t(
            keepsAccounts
              ? 'Each user’s account is updated now to match the directory. It is reopened if someone locked it by hand, or closed if the user should not have it. It leaves any group that it should not be in.'
              : 'The handler gets each user’s current state. Anyone who has left is sent as a leaver.',
          )}
        </p>
        {!userId && (
          <label>
            {t('Usernames or ids, one on each line')}
            <textarea name="users" rows={4} required />
          </label>
        )}
      </>
    ),
    onConfirm: ({ users = '' }) => ({
      path: handlerPath(name, 'push'),
      payload: { users: userId ? [userId] : users.trim().split(/\s*\n\s*/) },
      done: ({ count }) =>
        queued(
          handler,
          t('{count} user is queued for {name}.|{count} users are queued for {name}.', {
            name,
            count,
          }),
        ),
    }),
  };
}

interface Linking {
  user?: string;
  accountId?: string;
  /** Shows those of the two that are known. */
  shown?: ComponentChildren;
}

/** It asks for whichever of the user and the account is not known. */
export function linkQuestion(handler: Named, { shown, ...known }: Linking = {}): Question {
  const { name } = handler;
  const post = ({ user = '', accountId = '' }: Typed, force?: true): Post => ({
    path: handlerPath(name, 'link'),
    payload: { user: user.trim(), accountId: accountId.trim(), ...known, force },
    done: ({ isChecked }) =>
      queued(
        handler,
        isChecked
          ? t('The link is saved.')
          : t(
              '{name} could not be asked about that account, so a delivery checks it, and then makes the link. If it refuses, the reason is under Deliveries.',
              { name },
            ),
      ),
  });
  return {
    title: t('Link an account in {name}?', { name }),
    action: t('Link account'),
    body: (
      <>
        {shown}
        <p>
          {t(
            'The account becomes this user’s, and is updated to match the directory. It is reopened if it is locked, or closed if they should not have it.',
          )}
        </p>
        {!known.user && (
          <label>
            {t('Username or id in OneAccess')}
            <input name="user" required />
          </label>
        )}
        {!known.accountId && (
          <label>
            {t('The account’s id')}
            <input name="accountId" required />
          </label>
        )}
      </>
    ),
    onConfirm: post,
    onRefusal: ({ code, message }, typed) =>
      code === 'accountLikeOther' || code === 'linkedAccountOpen'
        ? {
            title: t('Link it all the same?'),
            action: t('Link anyway'),
            body: <p>{message}</p>,
            onConfirm: () => post(typed, true),
          }
        : undefined,
  };
}
