import { Get, HttpCode, Post } from '@nestjs/common';
import { ReconciliationSchedule } from '../../../intake/reconciliation/reconciliation.schedule.js';
import type {
  ReconciliationReport,
  Summary,
} from '../../../intake/reconciliation/report.interface.js';
import { ReportStore } from '../../../intake/reconciliation/report.store.js';
import { NotFoundError } from '../../../platform/common/errors.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';

/** It has no findings if no run has succeeded. */
type LastReport = Partial<Omit<ReconciliationReport, 'at'>> & Summary;

@ApiController('reconciliation', 'admin')
export class ReconciliationApiController {
  constructor(
    private readonly reports: ReportStore,
    private readonly schedule: ReconciliationSchedule,
  ) {}

  @Get()
  @Operation('Get the last comparison with OneAccess, and why a later one failed', {
    errors: { 404: 'There has been none' },
  })
  async last(): Promise<LastReport> {
    const last = await this.reports.last();
    if (!last) throw new NotFoundError({ code: 'neverCompared' });
    return last;
  }

  @Post()
  @HttpCode(200)
  @Operation('Compare with OneAccess now, changing nothing', {
    errors: { 409: 'The management API is not set up', 502: 'OneAccess gave no complete list' },
  })
  compare(): Promise<ReconciliationReport> {
    return this.schedule.compareNow();
  }
}
