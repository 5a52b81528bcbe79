import { BadRequestException, Get, NotFoundException, Param, Query } from '@nestjs/common';
import { ApiNotFoundResponse, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { Page } from '../database/page.js';
import { DirectoryService } from '../directory/directory.service.js';
import type { Organization, User } from '../directory/records.js';
import { ApiController } from './api-controller.decorator.js';
import { OrganizationSchema, UserSchema } from './directory.schemas.js';
import { OrganizationsQuery, UsersQuery } from './list.queries.js';
import { ApiPageResponse } from './schema.decorators.js';

@ApiController('users', 'read')
export class UsersApiController {
  constructor(private readonly directory: DirectoryService) {}

  @Get()
  @ApiOperation({ summary: 'List users, in id order' })
  @ApiPageResponse(UserSchema)
  list(@Query() query: UsersQuery): Promise<Page<User>> {
    if (query.recursive && query.organizationId === undefined) {
      throw new BadRequestException(['recursive needs organizationId']);
    }
    return this.directory.listUsers(query);
  }

  @Get(':id')
  @ApiOperation({ summary: 'Get a user' })
  @ApiOkResponse({ type: UserSchema })
  @ApiNotFoundResponse({ description: 'Unknown or deleted' })
  async get(@Param('id') id: string): Promise<User> {
    return found(await this.directory.getUser(id));
  }
}

@ApiController('organizations', 'read')
export class OrganizationsApiController {
  constructor(private readonly directory: DirectoryService) {}

  @Get()
  @ApiOperation({ summary: 'List organizations, in id order' })
  @ApiPageResponse(OrganizationSchema)
  list(@Query() query: OrganizationsQuery): Promise<Page<Organization>> {
    return this.directory.listOrganizations(query);
  }

  @Get(':id')
  @ApiOperation({ summary: 'Get an organization' })
  @ApiOkResponse({ type: OrganizationSchema })
  @ApiNotFoundResponse({ description: 'Unknown or deleted' })
  async get(@Param('id') id: string): Promise<Organization> {
    return found(await this.directory.getOrganization(id));
  }
}

function found<T>(record: T | null): T {
  if (!record) throw new NotFoundException('The id is unknown, or its record has been deleted.');
  return record;
}
