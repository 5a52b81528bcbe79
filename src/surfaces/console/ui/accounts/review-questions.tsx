import {
  type Finding,
  type FindingKind,
  ofKind,
  TO_GIVE,
  TO_TAKE,
  usersIn,
} from '../../../../access/accounts/review/report.js';
import type { LastReview } from '../../../../access/accounts/review/review.store.js';
import { handlerPath } from '../handlers/questions.js';
import { t } from '../language/language.js';
import { Person } from '../person/person.js';
import { forceQuestion } from '../reconciliation/force-question.js';
import type { Post, Question } from '../use-action.js';
import { AccountName } from './account-id.js';

export function openIn({ findings }: LastReview): Finding[] {
  return findings.filter(({ applied }) => !applied);
}

/** It names the people, so that the new review which comes first can change nobody else. */
export function applyQuestion(review: LastReview, findings: Finding[]): Question {
  const { handler: name, accounts, applyLimit } = review;
  const count = (...kinds: FindingKind[]): number => ofKind(findings, ...kinds).length;
  const [leaving, joining] = [count('extra-group'), count('missing-group')];
  const [losing, gaining] = [TO_TAKE, TO_GIVE].map(
    (kinds) => usersIn(ofKind(findings, ...kinds)).length,
  ) as [number, number];
  const users = usersIn(findings);
  const post = (force?: true): Post => ({
    path: handlerPath(name, 'review'),
    payload: { apply: true, users, force },
    done: () => t('The review of {name} has started. Its report will appear below.', { name }),
  });
  const warning = t(
    'People who lose an account or a group: {losing}. Who gain one: {gaining}. {name} has {accounts} accounts, and more than {applyLimit} at once can mean a mistake in the handler or the directory.',
    { losing, gaining, name, accounts, applyLimit },
  );
  return {
    title: t('Apply the review of {name}?', { name }),
    action: t('Review and apply'),
    body: (
      <>
        {users.length === 1 && (
          <p class="inset">
            <Person id={users.join()} />
          </p>
        )}
        <p>
          {t(
            'This closes {count} account, and creates or reopens {opening}. A new review runs first, and only the people listed now are changed.|This closes {count} accounts, and creates or reopens {opening}. A new review runs first, and only the people listed now are changed.',
            { count: count('leaver', 'unwanted'), opening: count('missing') },
          )}
        </p>
        {leaving + joining > 0 && (
          <p>
            {t('Memberships of groups that it ends: {leaving}. That it adds: {joining}.', {
              leaving,
              joining,
            })}
          </p>
        )}
      </>
    ),
    onConfirm: () =>
      Math.max(losing, gaining) > applyLimit ? forceQuestion(warning, post(true)) : post(),
  };
}

/** For accounts that have no owner. */
export function closeQuestion(
  name: string,
  accounts: Pick<Finding, 'username' | 'accountId'>[],
): Question {
  const { length: count } = accounts;
  return {
    title: t('Close this account in {name}?|Close these {count} accounts in {name}?', {
      name,
      count,
    }),
    action: t('Close account|Close accounts', { count }),
    body: (
      <>
        <ul class="inset scrolling">
          {accounts.map((account) => (
            <li key={account.accountId}>
              <AccountName {...account} />
            </li>
          ))}
        </ul>
        <p>
          {t(
            'Whoever uses it loses access. A new review runs first, to check that it has no owner.',
          )}
        </p>
      </>
    ),
    onConfirm: () => ({
      path: handlerPath(name, 'review'),
      payload: { closeIds: accounts.map(({ accountId }) => String(accountId)) },
      done: () => t('A review of {name} has started, which does the closing.', { name }),
    }),
  };
}
