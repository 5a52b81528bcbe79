import {
  FlagParameter,
  TextParameter,
} from '../../../operations/actions/input/parameter.decorators.js';
import type { RefusalFilter } from '../../../records/refusals/stored-refusals.js';
import { ListQuery } from '../queries/list.query.js';

export class RefusalsQuery extends ListQuery implements RefusalFilter {
  @FlagParameter('Whether a later event has resolved it, or it has been dismissed')
  resolved?: boolean;

  @FlagParameter(
    'Of those that name no record and have one cause, only the newest, with their count',
  )
  grouped?: boolean;

  @TextParameter('The id of the user whom they are about, or whose username they name')
  userId?: string;

  @TextParameter('A part of the username that they name')
  q?: string;
}
