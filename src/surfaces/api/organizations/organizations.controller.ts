import { Get, Req } from '@nestjs/common';
import type { Request } from 'express';
import type { Page } from '../../../platform/database/page.js';
import { DirectoryService } from '../../../records/directory/directory.service.js';
import type { Organization } from '../../../records/directory/records.js';
import { ApiController } from '../api-controller.decorator.js';
import { found, NOT_FOUND } from '../found.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readParameter, readQuery } from '../queries/read-query.js';
import { OrganizationsQuery } from './organizations.query.js';

@ApiController('organizations', 'read')
export class OrganizationsApiController {
  constructor(private readonly directory: DirectoryService) {}

  @Get()
  @Operation('List organizations, in id order', { query: OrganizationsQuery })
  list(@Req() request: Request): Promise<Page<Organization>> {
    return this.directory.listOrganizations(readQuery(request, OrganizationsQuery));
  }

  @Get(':id')
  @Operation('Get an organization', { errors: NOT_FOUND })
  async get(@Req() request: Request): Promise<Organization> {
    return found(await this.directory.getOrganization(readParameter(request, 'id')));
  }

  @Get(':id/ancestors')
  @Operation('List the organizations above one, root first', { errors: NOT_FOUND })
  async ancestors(@Req() request: Request): Promise<{ items: Organization[] }> {
    const { id } = await this.get(request);
    return { items: await this.directory.ancestors(id) };
  }
}
