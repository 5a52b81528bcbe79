import { Get, HttpCode, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { type LastReview, ReviewStore } from '../../../access/accounts/review/review.store.js';
import { REVIEW_ACCOUNTS, ReviewInput } from '../../../operations/actions/handler.actions.js';
import { ActionController } from '../action.controller.js';
import { ApiController } from '../api-controller.decorator.js';
import { askerOf } from '../api-token.guard.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readInput, readParameter } from '../queries/read-query.js';

@ApiController('handlers', 'admin')
export class ReviewApiController extends ActionController {
  constructor(private readonly store: ReviewStore) {
    super();
  }

  @Get(':name/review')
  @Operation("Get the last review of a handler's accounts", {
    errors: { 404: 'None has succeeded' },
  })
  last(@Req() request: Request): Promise<LastReview> {
    return this.store.last(readParameter(request, 'name'));
  }

  @Post(':name/review')
  @HttpCode(202)
  @Operation("Have the service review a handler's accounts", {
    status: 202,
    body: ReviewInput,
    errors: {
      404: 'No handler has that name',
      409: 'It keeps no accounts, or this replica lacks it',
    },
  })
  async start(@Req() request: Request): Promise<{ name: string }> {
    const input = await readInput(request);
    const { result } = await this.actions.start(REVIEW_ACCOUNTS, askerOf(request), input);
    // A failure is stored with the handler's last review.
    result.catch(() => undefined);
    return { name: readParameter(request, 'name') };
  }
}
