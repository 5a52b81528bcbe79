import { Get, Req, type StreamableFile } from '@nestjs/common';
import type { Request } from 'express';
import { trailRows } from '../../../operations/tables/trail-rows.js';
import { readPeriod } from '../../../platform/config/period.js';
import { Settings } from '../../../platform/config/settings.js';
import type { Page } from '../../../platform/database/page.js';
import type { TrailEntry } from '../../../records/trail/trail-entry.interface.js';
import { TrailReader } from '../../../records/trail/trail.reader.js';
import { ApiController } from '../api-controller.decorator.js';
import { download } from '../download.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readQuery } from '../queries/read-query.js';
import { TrailExportQuery, TrailQuery } from './trail.query.js';

@ApiController('trail', 'admin')
export class TrailApiController {
  constructor(
    private readonly trail: TrailReader,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Operation('List who did what, newest first', { query: TrailQuery })
  list(@Req() request: Request): Promise<Page<TrailEntry>> {
    const query = readQuery(request, TrailQuery);
    return this.trail.list(Object.assign(query, readPeriod(query, this.settings.timeZone)));
  }

  @Get('export')
  @Operation('Download that list, as export trail writes it', { query: TrailExportQuery })
  export(@Req() request: Request): StreamableFile {
    const {
      format = 'jsonl',
      timeZone = this.settings.timeZone,
      ...query
    } = readQuery(request, TrailExportQuery);
    const filter = { ...query, ...readPeriod(query, timeZone) };
    return download(request, 'trail', trailRows(this.trail, filter, timeZone), format);
  }
}
