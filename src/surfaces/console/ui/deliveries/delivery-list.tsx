import type { ComponentChildren, VNode } from 'preact';
import type { Delivery } from '../../../../access/deliveries/control/delivery.reader.js';
import { Paged } from '../components/paged.js';
import type { Action } from '../use-action.js';
import type { List } from '../use-list.js';
import { DeliveryEntry } from './delivery-entry.js';

interface Props {
  deliveries: List<Delivery>;
  action: Action;
  empty?: ComponentChildren;
}

export function DeliveryList({ deliveries, action, empty }: Props): VNode {
  return (
    <Paged list={deliveries} empty={empty}>
      {(delivery) => <DeliveryEntry delivery={delivery} action={action} />}
    </Paged>
  );
}
