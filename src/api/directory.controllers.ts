import { BadRequestException, Get, NotFoundException, Req } from '@nestjs/common';
import type { Request } from 'express';
import type { Page } from '../database/page.js';
import { DirectoryService } from '../directory/directory.service.js';
import type { Organization, User } from '../directory/records.js';
import { ApiController } from './api-controller.decorator.js';
import { ORGANIZATION, USER } from './directory.schemas.js';
import { OrganizationsQuery, UsersQuery } from './list.queries.js';
import { Operation } from './operation.decorator.js';
import { readAttributeQuery, readParameter, readQuery } from './read-query.js';
import { listOf, objectOf, pageOf } from './schema.js';

const errors = { 404: 'Unknown or deleted' };

@ApiController('users', 'read')
export class UsersApiController {
  constructor(private readonly directory: DirectoryService) {}

  @Get()
  @Operation(
    'List users, in id order; attribute.NAME=VALUE filters by an extension attribute',
    pageOf(USER),
    { query: UsersQuery },
  )
  list(@Req() request: Request): Promise<Page<User>> {
    const query = readAttributeQuery(request, UsersQuery);
    if (query.recursive && query.organizationId === undefined) {
      throw new BadRequestException(['recursive needs organizationId']);
    }
    return this.directory.listUsers(query);
  }

  @Get(':id')
  @Operation('Get a user', USER, { errors })
  async get(@Req() request: Request): Promise<User> {
    return found(await this.directory.getUser(readParameter(request, 'id')));
  }
}

@ApiController('organizations', 'read')
export class OrganizationsApiController {
  constructor(private readonly directory: DirectoryService) {}

  @Get()
  @Operation('List organizations, in id order', pageOf(ORGANIZATION), { query: OrganizationsQuery })
  list(@Req() request: Request): Promise<Page<Organization>> {
    return this.directory.listOrganizations(readQuery(request, OrganizationsQuery));
  }

  @Get(':id')
  @Operation('Get an organization', ORGANIZATION, { errors })
  async get(@Req() request: Request): Promise<Organization> {
    return found(await this.directory.getOrganization(readParameter(request, 'id')));
  }

  @Get(':id/ancestors')
  @Operation(
    'List the organizations above one, root first',
    objectOf({ items: listOf(ORGANIZATION) }),
    { errors },
  )
  async ancestors(@Req() request: Request): Promise<{ items: Organization[] }> {
    const { id } = await this.get(request);
    return { items: await this.directory.ancestors(id) };
  }
}

function found<T>(record: T | null): T {
  if (!record) throw new NotFoundException('The id is unknown, or its record has been deleted.');
  return record;
}
