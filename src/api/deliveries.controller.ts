import {
  BadRequestException,
  Get,
  HttpCode,
  Logger,
  NotFoundException,
  Param,
  Post,
  Query,
} from '@nestjs/common';
import { ApiNotFoundResponse, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { Page } from '../database/page.js';
import { DeliveryReader, type Delivery } from '../deliveries/delivery.reader.js';
import { DeliveryStore } from '../deliveries/delivery.store.js';
import { ApiController } from './api-controller.decorator.js';
import { DeliveriesQuery } from './list.queries.js';
import { CountSchema, DeliverySchema } from './operation.schemas.js';
import { ApiPageResponse } from './schema.decorators.js';

@ApiController('deliveries', 'admin')
export class DeliveriesApiController {
  private readonly logger = new Logger('Deliveries');

  constructor(
    private readonly deliveries: DeliveryReader,
    private readonly store: DeliveryStore,
  ) {}

  @Get()
  @ApiOperation({ summary: 'List open deliveries, oldest first' })
  @ApiPageResponse(DeliverySchema)
  list(@Query() query: DeliveriesQuery): Promise<Page<Delivery>> {
    return this.deliveries.list(query);
  }

  @Post('retry')
  @HttpCode(200)
  @ApiOperation({ summary: 'Retry every failed delivery' })
  @ApiOkResponse({ type: CountSchema })
  async retryFailed(): Promise<CountSchema> {
    const count = await this.store.retryFailed();
    this.logger.log({ message: 'An operator retried the failed deliveries', count });
    return { count };
  }

  @Post(':id/retry')
  @HttpCode(200)
  @ApiOperation({ summary: 'Attempt a delivery now' })
  @ApiOkResponse({ type: CountSchema })
  @ApiNotFoundResponse({ description: 'Unknown, or finished already' })
  retry(@Param('id') id: string): Promise<CountSchema> {
    return this.operate('retry', id);
  }

  @Post(':id/skip')
  @HttpCode(200)
  @ApiOperation({ summary: "Drop a delivery, so that its record's later events go on" })
  @ApiOkResponse({ type: CountSchema })
  @ApiNotFoundResponse({ description: 'Unknown, or finished already' })
  skip(@Param('id') id: string): Promise<CountSchema> {
    return this.operate('skip', id);
  }

  private async operate(action: 'retry' | 'skip', id: string): Promise<CountSchema> {
    if (!/^\d{1,15}$/.test(id)) throw new BadRequestException(["id must be a delivery's number"]);
    const delivery = Number(id);
    const exists = await this.store[action](delivery);
    if (!exists) throw new NotFoundException('The delivery is unknown, or has finished.');
    this.logger.log({ message: 'An operator acted on a delivery', action, delivery });
    return { count: 1 };
  }
}
