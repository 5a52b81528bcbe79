import {
  FlagParameter,
  TextParameter,
} from '../../../operations/actions/input/parameter.decorators.js';
import { ListQuery } from '../queries/list.query.js';

export class MassRemovalQuery extends ListQuery {
  @FlagParameter('Of the people, only those who are active again, or only the others')
  returned?: boolean;

  @FlagParameter('Of the people, only those whom a release closes, or only the others')
  closing?: boolean;

  @TextParameter('Of the people, only those whom a search of the directory would find by this')
  q?: string;
}
