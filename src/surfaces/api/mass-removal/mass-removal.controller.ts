import { Get, HttpCode, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import {
  type MassRemoval,
  MassRemovalReader,
  type RemovedPerson,
} from '../../../access/leavers/mass-removal.reader.js';
import {
  RELEASE_MASS_REMOVAL,
  ReleaseInput,
} from '../../../operations/actions/delivery.actions.js';
import type { Page } from '../../../platform/database/page.js';
import { ActionController } from '../action.controller.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readQuery } from '../queries/read-query.js';
import { MassRemovalQuery } from './mass-removal.query.js';

const errors = { 404: 'No mass removal is being held' };

@ApiController('mass-removal', 'admin')
export class MassRemovalApiController extends ActionController {
  constructor(private readonly removal: MassRemovalReader) {
    super();
  }

  @Get()
  @Operation('Get the mass removal that is held, with a page of its people', {
    query: MassRemovalQuery,
    errors,
  })
  async get(@Req() request: Request): Promise<MassRemoval & { people: Page<RemovedPerson> }> {
    const query = readQuery(request, MassRemovalQuery);
    return { ...(await this.removal.get()), people: await this.removal.people(query) };
  }

  @Post('release')
  @HttpCode(200)
  @Operation('Deliver those who are still gone, and spare those who are back', {
    query: ReleaseInput,
    errors: { ...errors, 409: 'It would close another number, or a restore is not finished' },
  })
  release(@Req() request: Request): Promise<MassRemoval> {
    return this.perform(RELEASE_MASS_REMOVAL, request);
  }
}
