import type { VNode } from 'preact';
import type { LinkedAccount } from '../../../../access/accounts/links/link.reader.js';
import { Card } from '../components/card.js';
import { GroupName } from '../handlers/group-name.js';
import { Paged } from '../components/paged.js';
import { t } from '../language/language.js';
import { useList } from '../use-list.js';
import { AccountId } from './account-id.js';
import { pathOf } from './records.js';

/** It takes no room until there is one, since many receivers have no handler that keeps accounts. */
export function UserAccounts({ userId }: { userId: string }): VNode | null {
  const accounts = useList<LinkedAccount>(`${pathOf('user', userId)}/accounts`, {}, 'relaxed');
  if (accounts.isEmpty || !(accounts.data ?? accounts.error)) return null;
  return (
    <Card title={t('Accounts')} note={t('Whether open or closed')}>
      <Paged list={accounts}>
        {({ handler, username, accountId, groups }) => (
          <div class="entry line">
            <strong>{handler}</strong>
            <bdi>{username}</bdi>
            <AccountId id={accountId} />
            {groups && (
              <span class="muted small">
                {t(
                  groups.length > 0
                    ? 'Groups at the last delivery:'
                    : 'In no group at the last delivery',
                )}
              </span>
            )}
            {groups?.map((name) => (
              <GroupName key={name} name={name} />
            ))}
          </div>
        )}
      </Paged>
    </Card>
  );
}
