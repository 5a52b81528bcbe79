import { Get, Req } from '@nestjs/common';
import type { Request } from 'express';
import { CallbackLog, type Refusal } from '../callback/callback.log.js';
import { decodeCursor, DEFAULT_LIMIT, toPage, type Page } from '../database/page.js';
import { ApiController } from './api-controller.decorator.js';
import { ListQuery } from './list.queries.js';
import { Operation } from './operation.decorator.js';
import { REFUSAL } from './operation.schemas.js';
import { readQuery } from './read-query.js';
import { pageOf } from './schema.js';

@ApiController('refusals', 'admin')
export class RefusalsApiController {
  constructor(private readonly log: CallbackLog) {}

  @Get()
  @Operation('List refused callbacks, newest first', pageOf(REFUSAL), { query: ListQuery })
  list(@Req() request: Request): Page<Refusal> {
    const { limit = DEFAULT_LIMIT, cursor } = readQuery(request, ListQuery);
    const before = cursor === undefined ? Infinity : Number(decodeCursor(cursor, 'number'));
    const older = this.log.refusals.filter(({ id }) => id < before);
    return toPage(older, limit, ({ id }) => id);
  }
}
