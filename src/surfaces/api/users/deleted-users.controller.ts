import { Get, Req } from '@nestjs/common';
import type { Request } from 'express';
import { DeletedUserReader } from '../../../operations/retention/deleted-user.reader.js';
import type { Page } from '../../../platform/database/page.js';
import type { User } from '../../../records/directory/records.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { RecordsQuery } from '../queries/list.query.js';
import { readQuery } from '../queries/read-query.js';

@ApiController('deleted-users', 'admin')
export class DeletedUsersApiController {
  constructor(private readonly deletedUsers: DeletedUserReader) {}

  @Get()
  @Operation('List or search the deleted users, as they were, in id order', { query: RecordsQuery })
  search(@Req() request: Request): Promise<Page<User>> {
    return this.deletedUsers.search(readQuery(request, RecordsQuery));
  }
}
