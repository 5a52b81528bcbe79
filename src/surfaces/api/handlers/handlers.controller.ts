import { BadRequestException, Get, HttpCode, Logger, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { AccountControl, type LinkedAccount } from '../../../access/accounts/account.control.js';
import {
  HandlerControl,
  type HandlerStatus,
} from '../../../access/deliveries/control/handler.control.js';
import { readPeriod } from '../../../platform/config/period.js';
import { Settings } from '../../../platform/config/settings.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readBody, readParameter, readQuery } from '../queries/read-query.js';
import { BackfillQuery } from './backfill.query.js';
import { LinkBody, PushBody } from './handler.bodies.js';

interface Pushed {
  name: string;
  /** How many users. */
  count: number;
}

interface Retirement {
  name: string;
  /** The open deliveries that were dropped. */
  skipped: number;
}

const errors = { 404: 'No handler has that name', 409: 'It is a before-commit handler' };

@ApiController('handlers', 'admin')
export class HandlersApiController {
  private readonly logger = new Logger('Deliveries');

  constructor(
    private readonly control: HandlerControl,
    private readonly accounts: AccountControl,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Operation('List the handlers, with their backlogs')
  async list(): Promise<{ items: HandlerStatus[] }> {
    return { items: await this.control.list() };
  }

  @Post(':name/pause')
  @HttpCode(200)
  @Operation("Let a handler's deliveries gather", { errors })
  async pause(@Req() request: Request): Promise<HandlerStatus> {
    return this.logged('pause', await this.control.pause(readParameter(request, 'name')));
  }

  @Post(':name/resume')
  @HttpCode(200)
  @Operation('End a pause, or a wait that its target asked for', { errors })
  async resume(@Req() request: Request): Promise<HandlerStatus> {
    return this.logged('resume', await this.control.resume(readParameter(request, 'name')));
  }

  @Post(':name/backfill')
  @HttpCode(200)
  @Operation('Present every live record to a handler, or every leaver', {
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

  @Post(':name/push')
  @HttpCode(200)
  @Operation('Give a handler some people as they are now', {
    body: PushBody,
    errors: { 404: 'No such handler or user', 409: 'The handler cannot take them' },
  })
  async push(@Req() request: Request): Promise<Pushed> {
    const { users } = await readBody(request, PushBody);
    return this.logged('push', await this.control.push(readParameter(request, 'name'), users));
  }

  @Post(':name/link')
  @HttpCode(200)
  @Operation('Say whose an account is, and try their delivery again', {
    body: LinkBody,
    errors: { 404: 'No such handler or user', 409: 'Its owner has not left' },
  })
  async link(@Req() request: Request): Promise<LinkedAccount> {
    const { user, accountId } = await readBody(request, LinkBody);
    const link = await this.accounts.link(readParameter(request, 'name'), user, accountId);
    this.logged('link', { name: link.handler });
    return link;
  }

  @Post(':name/retire')
  @HttpCode(200)
  @Operation('Forget a handler that no replica has, and skip its open deliveries', {
    errors: { ...errors, 409: 'A replica has it' },
  })
  async retire(@Req() request: Request): Promise<Retirement> {
    const { name, skipped } = await this.control.retire(readParameter(request, 'name'));
    this.logger.log({ message: 'An operator retired a handler', handler: name, skipped });
    return { name, skipped };
  }

  private logged<Status extends { name: string }>(action: string, status: Status): Status {
    this.logger.log({ message: 'An operator acted on a handler', action, handler: status.name });
    return status;
  }
}
