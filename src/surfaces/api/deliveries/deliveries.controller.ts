import { BadRequestException, Get, HttpCode, Logger, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { DeliveryControl } from '../../../access/deliveries/control/delivery.control.js';
import {
  type Delivery,
  DeliveryReader,
} from '../../../access/deliveries/control/delivery.reader.js';
import type { Page } from '../../../platform/database/page.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readBody, readParameter, readQuery } from '../queries/read-query.js';
import { DeliveriesQuery, RetryQuery, SkipBody, SkipFailedBody } from './deliveries.query.js';

interface DeliveryCount {
  /** The deliveries affected. */
  count: number;
}

const errors = { 404: 'Unknown, or finished already' };
const handlerErrors = { 404: 'No handler has that name', 409: 'It is a before-commit handler' };

@ApiController('deliveries', 'admin')
export class DeliveriesApiController {
  private readonly logger = new Logger('Deliveries');

  constructor(
    private readonly deliveries: DeliveryReader,
    private readonly control: DeliveryControl,
  ) {}

  @Get()
  @Operation('List open deliveries, oldest first', { query: DeliveriesQuery })
  list(@Req() request: Request): Promise<Page<Delivery>> {
    return this.deliveries.list(readQuery(request, DeliveriesQuery));
  }

  @Post('retry')
  @HttpCode(200)
  @Operation('Attempt many deliveries now', { query: RetryQuery, errors: handlerErrors })
  async retryFailed(@Req() request: Request): Promise<DeliveryCount> {
    // Or a handler that was named in the body would be ignored, and every handler's retried.
    const { handler } = await readBody(request, RetryQuery);
    const count = await (handler === undefined
      ? this.control.retryFailed()
      : this.control.retryHandler(handler));
    this.logger.log({ message: 'An operator retried the failed deliveries', handler, count });
    return { count };
  }

  @Post('skip')
  @HttpCode(200)
  @Operation("Drop a handler's failed deliveries", {
    query: SkipFailedBody,
    body: SkipBody,
    errors: handlerErrors,
  })
  async skipFailed(@Req() request: Request): Promise<DeliveryCount> {
    const { handler, reason } = await readBody(request, SkipFailedBody);
    if (handler === undefined) throw new BadRequestException(['handler must be given']);
    const count = await this.control.skipFailed(handler, reason);
    this.logger.log({ message: 'An operator skipped the failed deliveries', handler, count });
    return { count };
  }

  @Post(':id/retry')
  @HttpCode(200)
  @Operation('Attempt a delivery now', { errors: { ...errors, 409: 'It is held' } })
  retry(@Req() request: Request): Promise<DeliveryCount> {
    return this.operate('retry', request, (id) => this.control.retry(id));
  }

  @Post(':id/skip')
  @HttpCode(200)
  @Operation("Drop a delivery, so that its record's later events go on", {
    body: SkipBody,
    errors,
  })
  async skip(@Req() request: Request): Promise<DeliveryCount> {
    const { reason } = await readBody(request, SkipBody);
    return this.operate('skip', request, (id) => this.control.skip(id, reason));
  }

  private async operate(
    action: string,
    request: Request,
    act: (id: number) => Promise<void>,
  ): Promise<DeliveryCount> {
    const id = readParameter(request, 'id');
    if (!/^\d{1,15}$/.test(id)) throw new BadRequestException(["id must be a delivery's number"]);
    const delivery = Number(id);
    await act(delivery);
    this.logger.log({ message: 'An operator acted on a delivery', action, delivery });
    return { count: 1 };
  }
}
