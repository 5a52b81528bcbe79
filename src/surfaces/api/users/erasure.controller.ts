import { Get, HttpCode, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { ERASE_USER } from '../../../operations/actions/record.actions.js';
import {
  type DeletedUser,
  DeletedUserReader,
} from '../../../operations/retention/deleted-user.reader.js';
import {
  ErasableReader,
  type ErasableRecord,
} from '../../../operations/retention/erasable.reader.js';
import type { Erasure } from '../../../operations/retention/eraser.js';
import { ActionController } from '../action.controller.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readParameter } from '../queries/read-query.js';

@ApiController('users', 'admin')
export class ErasureApiController extends ActionController {
  constructor(
    private readonly deletedUsers: DeletedUserReader,
    private readonly erasable: ErasableReader,
  ) {
    super();
  }

  @Get(':id/deletion')
  @Operation('Get who a deleted user was, and when they were deleted', {
    errors: { 404: 'The id is unknown', 409: 'The user is live' },
  })
  describe(@Req() request: Request): Promise<DeletedUser> {
    return this.deletedUsers.describe(readParameter(request, 'id'));
  }

  @Get(':id/erasable')
  @Operation("List a leaver's records that can be erased, with any from before a rehire")
  async records(@Req() request: Request): Promise<{ items: ErasableRecord[] }> {
    return { items: await this.erasable.recordsOf([readParameter(request, 'id')]) };
  }

  @Post(':id/erase')
  @HttpCode(200)
  @Operation("Remove a deleted user's personal data", {
    errors: { 404: 'The id is unknown', 409: 'The user is live, or has open deliveries' },
  })
  async erase(@Req() request: Request): Promise<Erasure> {
    const { name, ...erasure } = await this.perform(ERASE_USER, request);
    return erasure;
  }
}
