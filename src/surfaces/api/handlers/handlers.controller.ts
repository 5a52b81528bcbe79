import { Get, HttpCode, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import type { LinkResult } from '../../../access/accounts/links/link.control.js';
import {
  HandlerReader,
  type HandlerStatus,
} from '../../../access/deliveries/control/handler.reader.js';
import {
  BACKFILL_HANDLER,
  BackfillInput,
  LINK_ACCOUNT,
  LinkInput,
  PAUSE_HANDLER,
  PUSH_USERS,
  PushInput,
  RESUME_HANDLER,
  RETIRE_HANDLER,
} from '../../../operations/actions/handler.actions.js';
import { ActionController } from '../action.controller.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';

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
export class HandlersApiController extends ActionController {
  constructor(private readonly handlers: HandlerReader) {
    super();
  }

  @Get()
  @Operation('List the handlers, with their backlogs')
  async list(): Promise<{ items: HandlerStatus[] }> {
    return { items: await this.handlers.list() };
  }

  @Post(':name/pause')
  @HttpCode(200)
  @Operation("Let a handler's deliveries gather", { errors })
  pause(@Req() request: Request): Promise<HandlerStatus> {
    return this.perform(PAUSE_HANDLER, request);
  }

  @Post(':name/resume')
  @HttpCode(200)
  @Operation('End a pause, or a wait that its target asked for', { errors })
  resume(@Req() request: Request): Promise<HandlerStatus> {
    return this.perform(RESUME_HANDLER, request);
  }

  @Post(':name/backfill')
  @HttpCode(200)
  @Operation('Present every live record to a handler, or every leaver', {
    query: BackfillInput,
    errors: { ...errors, 409: 'It is a before-commit handler, or a restore is not finished' },
  })
  backfill(@Req() request: Request): Promise<HandlerStatus> {
    return this.perform(BACKFILL_HANDLER, request);
  }

  @Post(':name/push')
  @HttpCode(200)
  @Operation('Give a handler some people as they are now', {
    body: PushInput,
    errors: { 404: 'No such handler or user', 409: 'The handler cannot take them' },
  })
  push(@Req() request: Request): Promise<Pushed> {
    return this.perform(PUSH_USERS, request);
  }

  @Post(':name/link')
  @HttpCode(200)
  @Operation('Say whose an account is, and try their delivery again', {
    body: LinkInput,
    errors: {
      404: 'No such handler or user',
      409: "The account is missing or ignored, or does not seem to be this user's",
    },
  })
  link(@Req() request: Request): Promise<LinkResult> {
    return this.perform(LINK_ACCOUNT, request);
  }

  @Post(':name/retire')
  @HttpCode(200)
  @Operation('Forget a handler that no replica has, and skip its open deliveries', {
    errors: { ...errors, 409: 'A replica has it' },
  })
  retire(@Req() request: Request): Promise<Retirement> {
    return this.perform(RETIRE_HANDLER, request);
  }
}
