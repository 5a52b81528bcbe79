import { BadRequestException, Get, HttpCode, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { ReviewSchedule } from '../../../access/accounts/review/review.schedule.js';
import { type LastReview, ReviewStore } from '../../../access/accounts/review/review.store.js';
import { Reviewer } from '../../../access/accounts/review/reviewer.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readBody, readParameter } from '../queries/read-query.js';
import { ReviewBody } from './handler.bodies.js';

@ApiController('handlers', 'admin')
export class ReviewApiController {
  constructor(
    private readonly reviewer: Reviewer,
    private readonly schedule: ReviewSchedule,
    private readonly store: ReviewStore,
  ) {}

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
    body: ReviewBody,
    errors: {
      404: 'No handler has that name',
      409: 'It keeps no accounts, or this replica lacks it',
    },
  })
  async start(@Req() request: Request): Promise<{ name: string }> {
    const { apply, force, close } = await readBody(request, ReviewBody);
    if (force && !apply) throw new BadRequestException(['force needs apply']);
    const handler = await this.reviewer.named(readParameter(request, 'name'));
    handler.logger.log({
      message: 'An operator asked for a review',
      action: apply || close ? 'apply' : 'report',
    });
    void this.schedule.review(handler, { apply, force, close });
    return { name: handler.name };
  }
}
