import { Get, HttpCode, Logger, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { HandlerControl, type HandlerStatus } from '../deliveries/handler.control.js';
import { ApiController } from './api-controller.decorator.js';
import { Operation } from './operation.decorator.js';
import { HANDLER } from './operation.schemas.js';
import { readParameter } from './read-query.js';
import { listOf, objectOf } from './schema.js';

const errors = { 404: 'No handler has that name', 409: 'It is a before-commit handler' };

@ApiController('handlers', 'admin')
export class HandlersApiController {
  private readonly logger = new Logger('Deliveries');

  constructor(private readonly control: HandlerControl) {}

  @Get()
  @Operation('List the handlers, with their backlogs', objectOf({ items: listOf(HANDLER) }))
  async list(): Promise<{ items: HandlerStatus[] }> {
    return { items: await this.control.list() };
  }

  @Post(':name/pause')
  @HttpCode(200)
  @Operation("Let a handler's deliveries gather", HANDLER, { errors })
  pause(@Req() request: Request): Promise<HandlerStatus> {
    return this.operate('pause', request);
  }

  @Post(':name/resume')
  @HttpCode(200)
  @Operation('End a pause, or a wait that its target asked for', HANDLER, { errors })
  resume(@Req() request: Request): Promise<HandlerStatus> {
    return this.operate('resume', request);
  }

  @Post(':name/backfill')
  @HttpCode(200)
  @Operation('Present every live record to a handler, unless that is under way', HANDLER, {
    errors,
  })
  backfill(@Req() request: Request): Promise<HandlerStatus> {
    return this.operate('backfill', request);
  }

  private async operate(
    action: 'pause' | 'resume' | 'backfill',
    request: Request,
  ): Promise<HandlerStatus> {
    const status = await this.control[action](readParameter(request, 'name'));
    this.logger.log({ message: 'An operator acted on a handler', action, handler: status.name });
    return status;
  }
}
