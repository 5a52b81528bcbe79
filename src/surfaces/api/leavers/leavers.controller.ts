import { Get, Req, StreamableFile } from '@nestjs/common';
import type { Request } from 'express';
import { type Leaver, LeaverReader } from '../../../access/leavers/leaver.reader.js';
import { leaverRows } from '../../../operations/tables/leaver-rows.js';
import { readPeriod } from '../../../platform/config/period.js';
import { Settings } from '../../../platform/config/settings.js';
import type { Page } from '../../../platform/database/page.js';
import { ApiController } from '../api-controller.decorator.js';
import { download } from '../download.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readQuery } from '../queries/read-query.js';
import { LeaversExportQuery, LeaversQuery } from './leavers.query.js';

@ApiController('leavers', 'admin')
export class LeaversApiController {
  constructor(
    private readonly leavers: LeaverReader,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Operation('List who lost access and what each handler did about it, newest first', {
    query: LeaversQuery,
  })
  list(@Req() request: Request): Promise<Page<Leaver>> {
    const query = readQuery(request, LeaversQuery);
    return this.leavers.list(Object.assign(query, readPeriod(query, this.settings.timeZone)));
  }

  @Get('export')
  @Operation('Download that list, as export leavers writes it', { query: LeaversExportQuery })
  export(@Req() request: Request): StreamableFile {
    const {
      format = 'jsonl',
      timeZone = this.settings.timeZone,
      ...query
    } = readQuery(request, LeaversExportQuery);
    const filter = { ...query, ...readPeriod(query, timeZone) };
    return download(request, 'leavers', leaverRows(this.leavers, filter, format, timeZone), format);
  }
}
