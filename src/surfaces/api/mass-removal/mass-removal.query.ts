import { ListQuery } from '../queries/list.query.js';
import { FlagParameter, IntegerParameter } from '../queries/query.decorators.js';

export class MassRemovalQuery extends ListQuery {
  @FlagParameter('Of the people, only those who are active again, or only the others')
  returned?: boolean;

  @FlagParameter('Of the people, only those whom a release closes, or only the others')
  closing?: boolean;
}

export class ReleaseQuery {
  @IntegerParameter('Release only if that closes exactly this many people', 0)
  closing?: number;
}
