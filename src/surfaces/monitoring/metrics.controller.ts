import { Controller, Get, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { Registry } from 'prom-client';
import { Access, ApiTokenGuard } from '../api/api-token.guard.js';
import { MetricsService } from './metrics.service.js';

@Controller('metrics')
@Access('read')
@UseGuards(ApiTokenGuard)
export class MetricsController {
  constructor(private readonly metrics: MetricsService) {}

  @Get()
  async scrape(@Res() response: Response): Promise<void> {
    response.type(Registry.PROMETHEUS_CONTENT_TYPE).send(await this.metrics.render());
  }
}
