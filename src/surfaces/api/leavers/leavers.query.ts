import type { LeaverFilter } from '../../../access/leavers/leaver.reader.js';
import { type Format, FORMATS } from '../../../operations/tables/encode-table.js';
import { ListQuery } from '../queries/list.query.js';
import {
  ChoiceParameter,
  FlagParameter,
  TextParameter,
  TimeParameter,
} from '../queries/query.decorators.js';

export class LeaversQuery extends ListQuery implements LeaverFilter {
  @TimeParameter('Received at this time or later')
  since?: string;

  @TimeParameter('Received before this time')
  until?: string;

  @TextParameter('The username that they had when they left')
  username?: string;

  @TextParameter("The user's id")
  userId?: string;

  @FlagParameter('Whether some revocation is still pending, failed or held')
  open?: boolean;

  @TextParameter('A part of that username, in any letter case')
  q?: string;

  @FlagParameter('Whether some revocation was skipped')
  skipped?: boolean;
}

export class LeaversExportQuery extends LeaversQuery {
  @ChoiceParameter(
    'jsonl by default. The file has every page, whatever limit and cursor say',
    FORMATS,
  )
  format?: Format;
}
