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
import { pageOf } from '../openapi/schema.js';
import { readBody, readParameter, readQuery } from '../queries/read-query.js';
import { DeliveriesQuery, RetryQuery, SkipBody, SkipFailedBody } from './deliveries.query.js';
import { COUNT, DELIVERY, SKIP_BODY } from './delivery.schema.js';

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
  @Operation('List open deliveries, oldest first', pageOf(DELIVERY), { query: DeliveriesQuery })
  list(@Req() request: Request): Promise<Page<Delivery>> {
    return this.deliveries.list(readQuery(request, DeliveriesQuery));
  }

  @Post('retry')
  @HttpCode(200)
  @Operation('Attempt many deliveries now', COUNT, { query: RetryQuery, errors: handlerErrors })
  async retryFailed(@Req() request: Request): Promise<{ count: number }> {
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
  @Operation("Drop a handler's failed deliveries", COUNT, {
    query: SkipFailedBody,
    body: SKIP_BODY,
    errors: handlerErrors,
  })
  async skipFailed(@Req() request: Request): Promise<{ count: number }> {
    const { handler, reason } = await readBody(request, SkipFailedBody);
    if (handler === undefined) throw new BadRequestException(['handler must be given']);
    const count = await this.control.skipFailed(handler, reason);
    this.logger.log({ message: 'An operator skipped the failed deliveries', handler, count });
    return { count };
  }

  @Post(':id/retry')
  @HttpCode(200)
  @Operation('Attempt a delivery now', COUNT, { errors: { ...errors, 409: 'It is held' } })
  retry(@Req() request: Request): Promise<{ count: number }> {
    return this.operate('retry', request, (id) => this.control.retry(id));
  }

  @Post(':id/skip')
  @HttpCode(200)
  @Operation("Drop a delivery, so that its record's later events go on", COUNT, {
    body: SKIP_BODY,
    errors,
  })
  async skip(@Req() request: Request): Promise<{ count: number }> {
    const { reason } = await readBody(request, SkipBody);
    return this.operate('skip', request, (id) => this.control.skip(id, reason));
  }

  private async operate(
    action: string,
    request: Request,
    act: (id: number) => Promise<void>,
  ): Promise<{ count: number }> {
    const id = readParameter(request, 'id');
    if (!/^\d{1,15}$/.test(id)) throw new BadRequestException(["id must be a delivery's number"]);
    const delivery = Number(id);
    await act(delivery);
    this.logger.log({ message: 'An operator acted on a delivery', action, delivery });
    return { count: 1 };
  }
}
