import { Get } from '@nestjs/common';
import { ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { Settings } from '../config/settings.js';
import type { DeliveryStatus } from '../deliveries/delivery.entity.js';
import { DeliveryReader } from '../deliveries/delivery.reader.js';
import { DirectoryService } from '../directory/directory.service.js';
import { CheckUrlController } from '../events/check-url.controller.js';
import { JournalReader } from '../journal/journal.reader.js';
import { ApiController } from './api-controller.decorator.js';
import { OverviewSchema, type ProtectionsSchema } from './operation.schemas.js';

@ApiController('overview', 'admin')
export class OverviewApiController {
  constructor(
    private readonly directory: DirectoryService,
    private readonly journal: JournalReader,
    private readonly deliveries: DeliveryReader,
    private readonly urlChecks: CheckUrlController,
    private readonly settings: Settings,
  ) {}

  @Get()
  @ApiOperation({ summary: 'Get the state of the sync, and which protections are on' })
  @ApiOkResponse({ type: OverviewSchema })
  async get(): Promise<OverviewSchema> {
    const [counts, newest, backlog] = await Promise.all([
      this.directory.count(),
      this.journal.newest(),
      this.deliveries.backlog(),
    ]);
    const total = (wanted: DeliveryStatus): number =>
      backlog.reduce((sum, { status, count }) => (status === wanted ? sum + count : sum), 0);
    return {
      ...counts,
      pendingDeliveries: total('pending'),
      failedDeliveries: total('failed'),
      lastEventAt: newest?.receivedAt ?? null,
      lastUrlCheckAt: this.urlChecks.lastCheckedAt,
      callbackPaths: this.settings.callbackPaths,
      protections: this.protections(),
    };
  }

  private protections(): ProtectionsSchema {
    const { tokens, signatureKeys, ciphers, cipher, timestampTolerance, warnings } = this.settings;
    return {
      signature: signatureKeys.length > 0,
      encryption: cipher.algorithm,
      timestampToleranceSeconds: timestampTolerance / 1000,
      rotating: [tokens, signatureKeys, ciphers].some(({ length }) => length > 1),
      warnings,
    };
  }
}
