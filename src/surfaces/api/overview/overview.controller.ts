import { Get } from '@nestjs/common';
import { DeliveryReader } from '../../../access/deliveries/control/delivery.reader.js';
import type { DeliveryStatus } from '../../../access/deliveries/queue/delivery.entity.js';
import { ReportStore } from '../../../intake/reconciliation/report.store.js';
import { ChatRobot } from '../../../operations/concerns/alerts/chat.robot.js';
import { ConcernReader } from '../../../operations/concerns/concern.reader.js';
import { inWords } from '../../../platform/common/messages/message.js';
import { Settings } from '../../../platform/config/settings.js';
import { DirectoryService } from '../../../records/directory/directory.service.js';
import { JournalReader } from '../../../records/journal/journal.reader.js';
import { RefusalStore } from '../../../records/refusals/refusal.store.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import type { Overview, Protections } from './overview.interface.js';

@ApiController('overview', 'admin')
export class OverviewApiController {
  constructor(
    private readonly concerns: ConcernReader,
    private readonly robot: ChatRobot,
    private readonly directory: DirectoryService,
    private readonly journal: JournalReader,
    private readonly deliveries: DeliveryReader,
    private readonly refusals: RefusalStore,
    private readonly reports: ReportStore,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Operation('Get what needs a person, the state of the sync, and which protections are on')
  async get(): Promise<Overview> {
    const [concerns, counts, lastEventAt, backlog] = await Promise.all([
      this.concerns.list(),
      this.directory.count(),
      this.journal.lastEventAt(),
      this.deliveries.backlog(),
    ]);
    const total = (wanted: DeliveryStatus): number =>
      backlog.reduce((sum, { status, count }) => (status === wanted ? sum + count : sum), 0);
    return {
      concerns,
      alertFailure: await this.robot.lastFailure(),
      ...counts,
      pendingDeliveries: total('pending'),
      failedDeliveries: total('failed'),
      lastEventAt,
      lastUrlCheckAt: await this.refusals.lastUrlCheckAt(),
      callbackPaths: this.settings.callbackPaths,
      protections: this.protections(),
      reconciliation: {
        ...(await this.reports.summary()),
        configured: Boolean(this.settings.reconciliation.api),
      },
    };
  }

  private protections(): Protections {
    const { tokens, signatureKeys, ciphers, cipher, timestampTolerance, warnings } = this.settings;
    return {
      signature: signatureKeys.length > 0,
      encryption: cipher.algorithm,
      timestampToleranceSeconds: timestampTolerance / 1000,
      rotating: [tokens, signatureKeys, ciphers].some(({ length }) => length > 1),
      warnings: warnings.map((warning) => inWords(warning)),
      codedWarnings: warnings,
    };
  }
}
