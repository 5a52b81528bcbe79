import type { VNode } from 'preact';
import type { Delivery } from '../../../../access/deliveries/control/delivery.reader.js';
import { Card } from '../components/card.js';
import { DeliveryList } from '../deliveries/delivery-list.js';
import { FailingHandlers } from '../deliveries/retry.js';
import { useHandlers } from '../handlers/use-handlers.js';
import { t } from '../language/language.js';
import { type Action, useAction } from '../use-action.js';
import { useList } from '../use-list.js';

/** What has not reached a handler yet, which is the usual reason why someone has no account. */
export function UserDeliveries({ userId }: { userId: string }): VNode {
  const deliveries = useList<Delivery>('deliveries', { userId, limit: 10 });
  const { act, outcome } = useAction();
  const failing = deliveries.data?.items.filter(({ attempts }) => attempts > 0) ?? [];
  return (
    <>
      {outcome}
      {failing.length > 0 && <TheirHandlers failing={failing} act={act} />}
      {!deliveries.isEmpty && deliveries.data && (
        <Card title={t('Not delivered yet')} note={t('Oldest first')}>
          <DeliveryList deliveries={deliveries} act={act} />
        </Card>
      )}
    </>
  );
}

/** Apart, since the list of handlers counts the whole backlog, and most people's pages need none. */
function TheirHandlers({ failing, act }: { failing: Delivery[]; act: Action['act'] }): VNode {
  const handlers = useHandlers().filter(({ name }) =>
    failing.some(({ handler }) => handler === name),
  );
  return <FailingHandlers handlers={handlers} act={act} />;
}
