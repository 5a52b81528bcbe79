import { Get, Query } from '@nestjs/common';
import { ApiOperation } from '@nestjs/swagger';
import { CallbackLog, type Refusal } from '../callback/callback.log.js';
import { decodeCursor, DEFAULT_LIMIT, toPage, type Page } from '../database/page.js';
import { ApiController } from './api-controller.decorator.js';
import { ListQuery } from './list.queries.js';
import { RefusalSchema } from './operation.schemas.js';
import { ApiPageResponse } from './schema.decorators.js';

@ApiController('refusals', 'admin')
export class RefusalsApiController {
  constructor(private readonly log: CallbackLog) {}

  @Get()
  @ApiOperation({ summary: "List this process's last 100 refused callbacks, newest first" })
  @ApiPageResponse(RefusalSchema)
  list(@Query() { limit = DEFAULT_LIMIT, cursor }: ListQuery): Page<Refusal> {
    const before = cursor === undefined ? Infinity : Number(decodeCursor(cursor, 'number'));
    const older = this.log.refusals.filter(({ id }) => id < before);
    return toPage(older, limit, ({ id }) => id);
  }
}
