import { ListQuery } from '../queries/list.query.js';
import { FlagParameter } from '../queries/query.decorators.js';

export class RefusalsQuery extends ListQuery {
  @FlagParameter('Whether a later event has resolved it, or it has been dismissed')
  resolved?: boolean;
}
