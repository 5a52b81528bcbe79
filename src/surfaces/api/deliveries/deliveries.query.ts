import { MAX_REASON_LENGTH } from '../../../access/deliveries/control/delivery.control.js';
import {
  STATUS_FILTERS,
  type StatusFilter,
} from '../../../access/deliveries/control/delivery.reader.js';
import { ListQuery } from '../queries/list.query.js';
import { ChoiceParameter, TextParameter, TextsParameter } from '../queries/query.decorators.js';

export class DeliveriesQuery extends ListQuery {
  @ChoiceParameter('All by default. failing is pending after a failed attempt', STATUS_FILTERS)
  status?: StatusFilter;

  @TextParameter("A handler's name")
  handler?: string;

  @TextsParameter('The id of the user whom they are about; repeat it for more')
  userId?: string[];
}

export class RetryQuery {
  @TextParameter(
    "Each of this handler's that has had a failed attempt. By default, every failed delivery",
  )
  handler?: string;
}

export class SkipBody {
  /** The ledger keeps it for a leaver's delivery. */
  @TextParameter('Instead of in the body', MAX_REASON_LENGTH)
  reason?: string;
}

export class SkipFailedBody extends SkipBody {
  @TextParameter("The handler's name, which must be given")
  handler?: string;
}
