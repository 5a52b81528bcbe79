import {
  STATUS_FILTERS,
  type StatusFilter,
} from '../../../access/deliveries/control/delivery.reader.js';
import {
  ChoiceParameter,
  TextParameter,
  TextsParameter,
} from '../../../operations/actions/input/parameter.decorators.js';
import { ListQuery } from '../queries/list.query.js';

export class DeliveriesQuery extends ListQuery {
  @ChoiceParameter('All by default. failing is pending after a failed attempt', STATUS_FILTERS)
  status?: StatusFilter;

  @TextParameter("A handler's name")
  handler?: string;

  @TextsParameter('The id of the user whom they are about; repeat it for more')
  userId?: string[];
}
