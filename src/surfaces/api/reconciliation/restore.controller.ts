import { HttpCode, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { END_RESTORE } from '../../../operations/actions/record.actions.js';
import { ActionController } from '../action.controller.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';

@ApiController('restore', 'admin')
export class RestoreApiController extends ActionController {
  @Post('done')
  @HttpCode(200)
  @Operation('Record that the steps after a restore are done, or not needed')
  async done(@Req() request: Request): Promise<{ done: true }> {
    await this.perform(END_RESTORE, request);
    return { done: true };
  }
}
