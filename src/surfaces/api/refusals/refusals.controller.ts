import { Get, HttpCode, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { DISMISS_REFUSAL, DismissInput } from '../../../operations/actions/record.actions.js';
import type { Page } from '../../../platform/database/page.js';
import { RefusalStore } from '../../../records/refusals/refusal.store.js';
import type { Refusal } from '../../../records/refusals/stored-refusals.js';
import { ActionController } from '../action.controller.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readQuery } from '../queries/read-query.js';
import { RefusalsQuery } from './refusals.query.js';

@ApiController('refusals', 'admin')
export class RefusalsApiController extends ActionController {
  constructor(private readonly refusals: RefusalStore) {
    super();
  }

  @Get()
  @Operation('List refused callbacks, newest first', { query: RefusalsQuery })
  list(@Req() request: Request): Promise<Page<Refusal>> {
    return this.refusals.list(readQuery(request, RefusalsQuery));
  }

  @Post(':id/dismiss')
  @HttpCode(200)
  @Operation('Close a refusal that needs nothing more', {
    query: DismissInput,
    errors: { 404: 'Unknown' },
  })
  dismiss(@Req() request: Request): Promise<{ id: number; dismissedAt: string }> {
    return this.perform(DISMISS_REFUSAL, request);
  }
}
