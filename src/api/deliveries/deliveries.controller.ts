import { BadRequestException, Get, HttpCode, Logger, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { NotFoundError } from '../../common/errors.js';
import type { Page } from '../../database/page.js';
import { type Delivery, DeliveryReader } from '../../deliveries/control/delivery.reader.js';
import { DeliveryStore } from '../../deliveries/queue/delivery.store.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { pageOf } from '../openapi/schema.js';
import { readParameter, readQuery } from '../queries/read-query.js';
import { DeliveriesQuery } from './deliveries.query.js';
import { COUNT, DELIVERY } from './delivery.schema.js';

const errors = { 404: 'Unknown, or finished already' };

@ApiController('deliveries', 'admin')
export class DeliveriesApiController {
  private readonly logger = new Logger('Deliveries');

  constructor(
    private readonly deliveries: DeliveryReader,
    private readonly store: DeliveryStore,
  ) {}

  @Get()
  @Operation('List open deliveries, oldest first', pageOf(DELIVERY), { query: DeliveriesQuery })
  list(@Req() request: Request): Promise<Page<Delivery>> {
    return this.deliveries.list(readQuery(request, DeliveriesQuery));
  }

  @Post('retry')
  @HttpCode(200)
  @Operation('Retry every failed delivery', COUNT)
  async retryFailed(): Promise<{ count: number }> {
    const count = await this.store.retryFailed();
    this.logger.log({ message: 'An operator retried the failed deliveries', count });
    return { count };
  }

  @Post(':id/retry')
  @HttpCode(200)
  @Operation('Attempt a delivery now', COUNT, { errors: { ...errors, 409: 'It is held' } })
  retry(@Req() request: Request): Promise<{ count: number }> {
    return this.operate('retry', request);
  }

  @Post(':id/skip')
  @HttpCode(200)
  @Operation("Drop a delivery, so that its record's later events go on", COUNT, { errors })
  skip(@Req() request: Request): Promise<{ count: number }> {
    return this.operate('skip', request);
  }

  private async operate(action: 'retry' | 'skip', request: Request): Promise<{ count: number }> {
    const id = readParameter(request, 'id');
    if (!/^\d{1,15}$/.test(id)) throw new BadRequestException(["id must be a delivery's number"]);
    const delivery = Number(id);
    const exists = await this.store[action](delivery);
    if (!exists) throw new NotFoundError({ code: 'noSuchDelivery' });
    this.logger.log({ message: 'An operator acted on a delivery', action, delivery });
    return { count: 1 };
  }
}
