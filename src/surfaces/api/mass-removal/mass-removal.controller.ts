import { Get, HttpCode, Logger, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { MassRemovalRelease } from '../../../access/deliveries/control/mass-removal.release.js';
import {
  type MassRemoval,
  MassRemovalReader,
  type RemovedPerson,
} from '../../../access/leavers/mass-removal.reader.js';
import type { Page } from '../../../platform/database/page.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readQuery } from '../queries/read-query.js';
import { MassRemovalQuery, ReleaseQuery } from './mass-removal.query.js';

const errors = { 404: 'No mass removal is being held' };

@ApiController('mass-removal', 'admin')
export class MassRemovalApiController {
  private readonly logger = new Logger('Deliveries');

  constructor(
    private readonly removal: MassRemovalReader,
    private readonly releaser: MassRemovalRelease,
  ) {}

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
    query: ReleaseQuery,
    errors: { ...errors, 409: 'It would close another number, or a restore is not finished' },
  })
  async release(@Req() request: Request): Promise<MassRemoval> {
    const removal = await this.releaser.release(readQuery(request, ReleaseQuery).closing);
    const { held, returned, closing } = removal;
    this.logger.log({ message: 'An operator released a mass removal', held, returned, closing });
    return removal;
  }
}
