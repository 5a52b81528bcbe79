import { BadRequestException, Get, HttpCode, Logger, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import type { Page } from '../../../platform/database/page.js';
import { type Refusal, RefusalStore } from '../../../records/refusals/refusal.store.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readParameter, readQuery } from '../queries/read-query.js';
import { RefusalsQuery } from './refusals.query.js';

@ApiController('refusals', 'admin')
export class RefusalsApiController {
  private readonly logger = new Logger('Refusals');

  constructor(private readonly refusals: RefusalStore) {}

  @Get()
  @Operation('List refused callbacks, newest first', { query: RefusalsQuery })
  list(@Req() request: Request): Promise<Page<Refusal>> {
    return this.refusals.list(readQuery(request, RefusalsQuery));
  }

  @Post(':id/dismiss')
  @HttpCode(200)
  @Operation('Close a refusal that needs nothing more', { errors: { 404: 'Unknown' } })
  async dismiss(@Req() request: Request): Promise<{ id: number; dismissedAt: string }> {
    const id = readParameter(request, 'id');
    if (!/^\d{1,16}$/.test(id)) throw new BadRequestException(["id must be a refusal's number"]);
    const dismissal = await this.refusals.dismiss(Number(id));
    this.logger.log({ message: 'An operator dismissed a refusal', refusal: dismissal.id });
    return dismissal;
  }
}
