import type { VNode } from 'preact';
import { t } from '../language/language.js';

/** As text, so that a number gets no separators. */
export function AccountId({ id }: { id: string | number }): VNode {
  return <bdi class="muted small">{t('Account id {id}', { id: String(id) })}</bdi>;
}

export function AccountName(account: {
  username: string;
  accountId: string | number | null;
}): VNode {
  return (
    <>
      <bdi class="name">{account.username || t('(no username)')}</bdi>{' '}
      {account.accountId !== null && <AccountId id={account.accountId} />}
    </>
  );
}
