import { Get, Req } from '@nestjs/common';
import type { Request } from 'express';
import type { Page } from '../database/page.js';
import { RefusalStore, type Refusal } from '../journal/refusal.store.js';
import { ApiController } from './api-controller.decorator.js';
import { RefusalsQuery } from './list.queries.js';
import { Operation } from './operation.decorator.js';
import { REFUSAL } from './operation.schemas.js';
import { readQuery } from './read-query.js';
import { pageOf } from './schema.js';

@ApiController('refusals', 'admin')
export class RefusalsApiController {
  constructor(private readonly refusals: RefusalStore) {}

  @Get()
  @Operation('List refused callbacks, newest first', pageOf(REFUSAL), { query: RefusalsQuery })
  list(@Req() request: Request): Promise<Page<Refusal>> {
    return this.refusals.list(readQuery(request, RefusalsQuery));
  }
}
