import { FlagParameter } from '../../../operations/actions/input/parameter.decorators.js';
import { ListQuery } from '../queries/list.query.js';

export class RefusalsQuery extends ListQuery {
  @FlagParameter('Whether a later event has resolved it, or it has been dismissed')
  resolved?: boolean;
}
