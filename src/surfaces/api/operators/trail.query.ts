import {
  TextParameter,
  TimeParameter,
} from '../../../operations/actions/input/parameter.decorators.js';
import type { Format } from '../../../operations/tables/encode-table.js';
import type { TrailFilter } from '../../../records/trail/trail.reader.js';
import { FormatParameter, ZoneParameter } from '../download.js';
import { ListQuery } from '../queries/list.query.js';

export class TrailQuery extends ListQuery implements TrailFilter {
  @TimeParameter('At this time or later')
  since?: string;

  @TimeParameter('Before this time')
  until?: string;

  @TextParameter("An operator's name, a login name, or receiver")
  actor?: string;

  @TextParameter('The id of the user whom they are about')
  userId?: string;
}

export class TrailExportQuery extends TrailQuery {
  @FormatParameter()
  format?: Format;

  @ZoneParameter()
  timeZone?: string;
}
