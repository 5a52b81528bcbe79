import type { VNode } from 'preact';
import type { Delivery } from '../../../../access/deliveries/control/delivery.reader.js';
import type { Refusal } from '../../../../records/refusals/stored-refusals.js';
import { Card } from '../components/card.js';
import { Paged } from '../components/paged.js';
import { DeliveryList } from '../deliveries/delivery-list.js';
import { t } from '../language/language.js';
import { OpenRevocations, useRevocations } from '../leavers/open-revocations.js';
import { RefusalEntry } from '../overview/refusal-entry.js';
import { linkTo } from '../route.js';
import { useAction } from '../use-action.js';
import { useList } from '../use-list.js';
import { UserAccounts } from './user-accounts.js';

/** All that can stand between someone and their accounts, each with its remedy. */
export function UserAccess({ userId }: { userId: string }): VNode {
  const refusals = useList<Refusal>('refusals', { userId, resolved: false, limit: 10 }, 'relaxed');
  const deliveries = useList<Delivery>('deliveries', { userId, limit: 10 });
  const action = useAction();
  return (
    <>
      {action.outcome}
      {!refusals.isEmpty && refusals.data && (
        <Card title={t('Refused callbacks')} note={t('Retry these in OneAccess')}>
          <Paged list={refusals}>
            {(refusal) => <RefusalEntry refusal={refusal} ask={action.ask} />}
          </Paged>
        </Card>
      )}
      {!deliveries.isEmpty && deliveries.data && (
        <Card title={t('Not delivered yet')} note={t('Oldest first')}>
          <DeliveryList deliveries={deliveries} action={action} />
        </Card>
      )}
      <UserAccounts userId={userId} action={action} />
      <a href={linkTo('leavers', { user: userId })}>
        {t('When they left, and what each handler did')}
      </a>
    </>
  );
}

export function UserRevocations({ userId }: { userId: string }): VNode | null {
  return useRevocations(userId) === 'open' ? <OpenRevocations userId={userId} /> : null;
}
