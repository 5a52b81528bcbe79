import { Get, Req } from '@nestjs/common';
import type { Request } from 'express';
import { type LinkedAccount, LinkReader } from '../../../access/accounts/links/link.reader.js';
import {
  SituationReader,
  type UserSituation,
} from '../../../access/accounts/review/situation.reader.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readParameter } from '../queries/read-query.js';

@ApiController('users', 'admin')
export class AccountsApiController {
  constructor(
    private readonly accounts: LinkReader,
    private readonly situations: SituationReader,
  ) {}

  @Get(':id/accounts')
  @Operation("List a user's account in each system")
  async list(@Req() request: Request): Promise<{ items: LinkedAccount[] }> {
    return { items: await this.accounts.accountsOf(readParameter(request, 'id')) };
  }

  @Get(':id/situations')
  @Operation("Ask each system how a user's account stands now", {
    errors: { 404: 'The id is unknown' },
  })
  async situationsOf(@Req() request: Request): Promise<{ items: UserSituation[] }> {
    return { items: await this.situations.of(readParameter(request, 'id')) };
  }
}
