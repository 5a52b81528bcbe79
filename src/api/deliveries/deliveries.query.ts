import { DELIVERY_STATUSES, type DeliveryStatus } from '../../deliveries/queue/delivery.entity.js';
import { ListQuery } from '../queries/list.query.js';
import { ChoiceParameter, TextParameter } from '../queries/query.decorators.js';

export class DeliveriesQuery extends ListQuery {
  @ChoiceParameter('All by default', DELIVERY_STATUSES)
  status?: DeliveryStatus;

  @TextParameter("A handler's name")
  handler?: string;
}
