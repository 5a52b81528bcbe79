import { Get, HttpCode, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import {
  type Delivery,
  DeliveryReader,
} from '../../../access/deliveries/control/delivery.reader.js';
import {
  type DeliveryCount,
  ReasonInput,
  RETRY_DELIVERY,
  RETRY_FAILED,
  RetryFailedInput,
  SKIP_DELIVERY,
  SKIP_FAILED,
  SkipFailedInput,
} from '../../../operations/actions/delivery.actions.js';
import type { Page } from '../../../platform/database/page.js';
import { ActionController } from '../action.controller.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readQuery } from '../queries/read-query.js';
import { DeliveriesQuery } from './deliveries.query.js';

const errors = { 404: 'Unknown, or finished already' };
const handlerErrors = { 404: 'No handler has that name', 409: 'It is a before-commit handler' };

@ApiController('deliveries', 'admin')
export class DeliveriesApiController extends ActionController {
  constructor(private readonly deliveries: DeliveryReader) {
    super();
  }

  @Get()
  @Operation('List open deliveries, oldest first', { query: DeliveriesQuery })
  list(@Req() request: Request): Promise<Page<Delivery>> {
    return this.deliveries.list(readQuery(request, DeliveriesQuery));
  }

  @Post('retry')
  @HttpCode(200)
  @Operation('Attempt many deliveries now', { query: RetryFailedInput, errors: handlerErrors })
  retryFailed(@Req() request: Request): Promise<DeliveryCount> {
    return this.perform(RETRY_FAILED, request);
  }

  @Post('skip')
  @HttpCode(200)
  @Operation("Drop a handler's failed deliveries", {
    query: SkipFailedInput,
    body: ReasonInput,
    errors: handlerErrors,
  })
  skipFailed(@Req() request: Request): Promise<DeliveryCount> {
    return this.perform(SKIP_FAILED, request);
  }

  @Post(':id/retry')
  @HttpCode(200)
  @Operation('Attempt a delivery now', { errors: { ...errors, 409: 'It is held' } })
  retry(@Req() request: Request): Promise<DeliveryCount> {
    return this.perform(RETRY_DELIVERY, request);
  }

  @Post(':id/skip')
  @HttpCode(200)
  @Operation("Drop a delivery, so that its record's later events go on", {
    body: ReasonInput,
    errors,
  })
  skip(@Req() request: Request): Promise<DeliveryCount> {
    return this.perform(SKIP_DELIVERY, request);
  }
}
