import { Get, HttpCode, Logger, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { type DeletedUser, Eraser, type Erasure } from '../../../operations/retention/eraser.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readParameter } from '../queries/read-query.js';

@ApiController('users', 'admin')
export class ErasureApiController {
  private readonly logger = new Logger('Erasure');

  constructor(private readonly eraser: Eraser) {}

  @Get(':id/deletion')
  @Operation('Get who a deleted user was, and when they were deleted', {
    errors: { 404: 'The id is unknown', 409: 'The user is live' },
  })
  describe(@Req() request: Request): Promise<DeletedUser> {
    return this.eraser.describe(readParameter(request, 'id'));
  }

  @Post(':id/erase')
  @HttpCode(200)
  @Operation("Remove a deleted user's personal data", {
    errors: { 404: 'The id is unknown', 409: 'The user is live, or has open deliveries' },
  })
  async erase(@Req() request: Request): Promise<Erasure> {
    const erasure = await this.eraser.erase(readParameter(request, 'id'));
    const { id, events, refusals } = erasure;
    this.logger.log({ message: 'An operator erased a user', id, events, refusals });
    return erasure;
  }
}
