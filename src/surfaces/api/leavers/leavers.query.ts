import type { LeaverFilter } from '../../../access/leavers/leaver.reader.js';
import {
  FlagParameter,
  TextParameter,
  TimeParameter,
} from '../../../operations/actions/input/parameter.decorators.js';
import type { Format } from '../../../operations/tables/encode-table.js';
import { FormatParameter, ZoneParameter } from '../download.js';
import { ListQuery } from '../queries/list.query.js';

export class LeaversQuery extends ListQuery implements LeaverFilter {
  @TimeParameter('Received at this time or later')
  since?: string;

  @TimeParameter('Received before this time')
  until?: string;

  @TextParameter('The username that they had when they left')
  username?: string;

  @TextParameter("The user's id")
  userId?: string;

  @FlagParameter('Whether some revocation is still pending, failed, held or reopened')
  open?: boolean;

  @TextParameter('A part of that username, in any letter case')
  q?: string;

  @FlagParameter('Whether some revocation was skipped')
  skipped?: boolean;
}

export class LeaversExportQuery extends LeaversQuery {
  @FormatParameter()
  format?: Format;

  @ZoneParameter()
  timeZone?: string;
}
