import { Get, HttpCode, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import type {
  ReconciliationReport,
  Summary,
} from '../../../intake/reconciliation/report.interface.js';
import { ReportStore } from '../../../intake/reconciliation/report.store.js';
import { RECONCILE, ReconcileInput } from '../../../operations/actions/record.actions.js';
import { NotFoundError } from '../../../platform/common/errors.js';
import { ActionController } from '../action.controller.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';

/** It has no findings if no run has succeeded. */
type LastReport = Partial<Omit<ReconciliationReport, 'at'>> & Summary;

@ApiController('reconciliation', 'admin')
export class ReconciliationApiController extends ActionController {
  constructor(private readonly reports: ReportStore) {
    super();
  }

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
  @Operation('Compare with OneAccess now. Without apply, this changes nothing', {
    body: ReconcileInput,
    errors: { 409: 'The management API is not set up', 502: 'OneAccess gave no complete list' },
  })
  compare(@Req() request: Request): Promise<ReconciliationReport> {
    return this.perform(RECONCILE, request);
  }
}
