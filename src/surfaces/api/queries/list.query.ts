import {
  IntegerParameter,
  TextParameter,
} from '../../../operations/actions/input/parameter.decorators.js';
import { DEFAULT_LIMIT, MAX_LIMIT, type PageQuery } from '../../../platform/database/page.js';

export class ListQuery implements PageQuery {
  @IntegerParameter(`Items a page; ${DEFAULT_LIMIT} by default`, 1, MAX_LIMIT)
  limit?: number;

  @TextParameter('The nextCursor of the page before', 500)
  cursor?: string;
}

export class RecordsQuery extends ListQuery {
  @TextParameter(
    'Plain text to find, in any letter case, in names, usernames, codes and emails. Or an id',
  )
  q?: string;
}
