import { BadRequestException, Get, Req } from '@nestjs/common';
import type { Request } from 'express';
import type { Page } from '../../../platform/database/page.js';
import { DirectoryService } from '../../../records/directory/directory.service.js';
import type { User } from '../../../records/directory/records.js';
import { ApiController } from '../api-controller.decorator.js';
import { found, NOT_FOUND } from '../found.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readAttributeQuery, readParameter } from '../queries/read-query.js';
import { ATTRIBUTE_FILTERS, UsersQuery } from './users.query.js';

@ApiController('users', 'read')
export class UsersApiController {
  constructor(private readonly directory: DirectoryService) {}

  @Get()
  @Operation('List users, in id order; attribute.NAME=VALUE filters by an extension attribute', {
    query: UsersQuery,
    parameters: [ATTRIBUTE_FILTERS],
  })
  list(@Req() request: Request): Promise<Page<User>> {
    const query = readAttributeQuery(request, UsersQuery);
    if (query.recursive && query.organizationId === undefined) {
      throw new BadRequestException(['recursive needs organizationId']);
    }
    return this.directory.listUsers(query);
  }

  @Get(':id')
  @Operation('Get a user', { errors: NOT_FOUND })
  async get(@Req() request: Request): Promise<User> {
    return found(await this.directory.getUser(readParameter(request, 'id')));
  }
}
