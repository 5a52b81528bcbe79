import { BadRequestException, Get, HttpCode, Logger, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { readPeriod } from '../../config/period.js';
import { Settings } from '../../config/settings.js';
import { HandlerControl, type HandlerStatus } from '../../deliveries/control/handler.control.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { listOf, objectOf } from '../openapi/schema.js';
import { readParameter, readQuery } from '../queries/read-query.js';
import { BackfillQuery } from './backfill.query.js';
import { HANDLER, RETIREMENT } from './handler.schema.js';

const errors = { 404: 'No handler has that name', 409: 'It is a before-commit handler' };

@ApiController('handlers', 'admin')
export class HandlersApiController {
  private readonly logger = new Logger('Deliveries');

  constructor(
    private readonly control: HandlerControl,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Operation('List the handlers, with their backlogs', objectOf({ items: listOf(HANDLER) }))
  async list(): Promise<{ items: HandlerStatus[] }> {
    return { items: await this.control.list() };
  }

  @Post(':name/pause')
  @HttpCode(200)
  @Operation("Let a handler's deliveries gather", HANDLER, { errors })
  async pause(@Req() request: Request): Promise<HandlerStatus> {
    return this.logged('pause', await this.control.pause(readParameter(request, 'name')));
  }

  @Post(':name/resume')
  @HttpCode(200)
  @Operation('End a pause, or a wait that its target asked for', HANDLER, { errors })
  async resume(@Req() request: Request): Promise<HandlerStatus> {
    return this.logged('resume', await this.control.resume(readParameter(request, 'name')));
  }

  @Post(':name/backfill')
  @HttpCode(200)
  @Operation('Present every live record to a handler, or every leaver', HANDLER, {
    query: BackfillQuery,
    errors: { ...errors, 409: 'It is a before-commit handler, or a restore is not finished' },
  })
  async backfill(@Req() request: Request): Promise<HandlerStatus> {
    const { leavers, ...typed } = readQuery(request, BackfillQuery);
    const { since } = readPeriod(typed, this.settings.timeZone);
    if (since && !leavers) throw new BadRequestException(['since needs leavers=true']);
    const status = await this.control.backfill(readParameter(request, 'name'), { leavers, since });
    return this.logged(leavers ? 'replay' : 'backfill', status);
  }

  @Post(':name/retire')
  @HttpCode(200)
  @Operation('Forget a handler that no replica has, and skip its open deliveries', RETIREMENT, {
    errors: { ...errors, 409: 'A replica has it' },
  })
  async retire(@Req() request: Request): Promise<{ name: string; skipped: number }> {
    const { name, skipped } = await this.control.retire(readParameter(request, 'name'));
    this.logger.log({ message: 'An operator retired a handler', handler: name, skipped });
    return { name, skipped };
  }

  private logged(action: string, status: HandlerStatus): HandlerStatus {
    this.logger.log({ message: 'An operator acted on a handler', action, handler: status.name });
    return status;
  }
}
