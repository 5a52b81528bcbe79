import type { LeftoverUser } from '../../../../intake/reconciliation/report.interface.js';
import { nameWithKey } from '../../../../records/directory/names.js';
import { t } from '../language/language.js';
import type { Post, Question } from '../use-action.js';
import { forceQuestion } from './force-question.js';

/** It names the people, so that the new comparison which comes first can disable nobody else. */
export function disableQuestion(users: LeftoverUser[], applyLimit: number): Question {
  const { length: count } = users;
  const post = (force?: true): Post => ({
    path: 'reconciliation',
    payload: { apply: true, users: users.map(({ id }) => id), force },
    done: ({ applied }) =>
      t('{count} user was disabled.|{count} users were disabled.', { count: applied }),
  });
  const warning = t(
    'This disables {count} users. More than {applyLimit} at once can mean that the list is another application’s, or that another attribute is mapped to username. The automatic limit on leavers will not hold them.',
    { count, applyLimit },
  );
  return {
    title: t('Disable this user?|Disable these {count} users?', { count }),
    action: t('Compare and apply'),
    body: (
      <>
        <ul class="inset scrolling">
          {users.map((user) => (
            <li key={user.id}>
              <bdi>{nameWithKey(user)}</bdi>
            </li>
          ))}
        </ul>
        <p>
          {t(
            'They become leavers, so the handlers take their access away. OneAccess is asked again first, and nobody else is changed.',
          )}
        </p>
      </>
    ),
    onConfirm: () => (count > applyLimit ? forceQuestion(warning, post(true)) : post()),
  };
}
