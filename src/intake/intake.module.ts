import { Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { AccessModule } from '../access/access.module.js';
import { RecordsModule } from '../records/records.module.js';
import { CallbackLog } from './callback/callback.log.js';
import { EventDispatcher } from './callback/event.dispatcher.js';
import { EVENT_CONTROLLERS } from './events/event.controllers.js';
import { Reconciler } from './reconciliation/reconciler.js';
import { ReconciliationSchedule } from './reconciliation/reconciliation.schedule.js';
import { ReportStore } from './reconciliation/report.store.js';
import { EventRecorder } from './recording/event.recorder.js';
import { ImportChecker } from './recording/import.checker.js';
import { Importer } from './recording/importer.js';

const exported = [
  CallbackLog,
  EventDispatcher,
  EventRecorder,
  ImportChecker,
  Importer,
  Reconciler,
  ReconciliationSchedule,
  ReportStore,
];

/** How does a change get in? `OneAccessModule` mounts `CallbackController`, which leads here. */
@Module({
  imports: [DiscoveryModule, RecordsModule, AccessModule],
  providers: [...exported, ...EVENT_CONTROLLERS],
  exports: exported,
})
export class IntakeModule {}
