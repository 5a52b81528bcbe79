import { Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { RecordsModule } from '../records/records.module.js';
import { AccountKeeper } from './accounts/account.keeper.js';
import { LinkControl } from './accounts/links/link.control.js';
import { LinkEntity } from './accounts/links/link.entity.js';
import { LinkReader } from './accounts/links/link.reader.js';
import { LiveSources } from './accounts/live-sources.js';
import { People } from './accounts/people.js';
import { Comparer } from './accounts/review/comparer.js';
import { ReviewEntity } from './accounts/review/review.entity.js';
import { ReviewSchedule } from './accounts/review/review.schedule.js';
import { ReviewStore } from './accounts/review/review.store.js';
import { Reviewer } from './accounts/review/reviewer.js';
import { SituationReader } from './accounts/review/situation.reader.js';
import { BackfillService } from './deliveries/backfill/backfill.service.js';
import { LeaverReplay } from './deliveries/backfill/leaver-replay.js';
import { Pusher } from './deliveries/backfill/pusher.js';
import { AutomaticRelease } from './deliveries/control/automatic-release.js';
import { DeliveryControl } from './deliveries/control/delivery.control.js';
import { DeliveryReader } from './deliveries/control/delivery.reader.js';
import { HandlerControl } from './deliveries/control/handler.control.js';
import { HandlerReader } from './deliveries/control/handler.reader.js';
import { MassRemovalRelease } from './deliveries/control/mass-removal.release.js';
import { DeliverySupervisor } from './deliveries/delivery.supervisor.js';
import { JobReader } from './deliveries/jobs/job.reader.js';
import { DeliveryEntity } from './deliveries/queue/delivery.entity.js';
import { DeliveryStore } from './deliveries/queue/delivery.store.js';
import { HandlerEntity } from './deliveries/queue/handler.entity.js';
import { RunEntity } from './deliveries/queue/run.entity.js';
import { Replica } from './deliveries/replicas/replica.js';
import { Performer } from './deliveries/worker/performer.js';
import { HandlerRegistry } from './handlers/handler.registry.js';
import { LeaverEntity } from './leavers/leaver.entity.js';
import { LeaverReader } from './leavers/leaver.reader.js';
import { MassRemovalReader } from './leavers/mass-removal.reader.js';
import { RevocationEntity } from './leavers/revocation.entity.js';
import { RestoreTakeover } from './restore/restore.takeover.js';

export const ACCESS_ENTITIES = [
  LeaverEntity,
  RevocationEntity,
  DeliveryEntity,
  HandlerEntity,
  RunEntity,
  LinkEntity,
  ReviewEntity,
];

const exported = [
  HandlerRegistry,
  LeaverReader,
  MassRemovalReader,
  MassRemovalRelease,
  DeliveryStore,
  DeliveryReader,
  DeliveryControl,
  HandlerReader,
  HandlerControl,
  LinkReader,
  LinkControl,
  Reviewer,
  ReviewSchedule,
  ReviewStore,
  SituationReader,
  People,
];

/** Who has access to what, and what is still to do? */
@Module({
  imports: [DiscoveryModule, RecordsModule],
  providers: [
    ...exported,
    Replica,
    JobReader,
    BackfillService,
    LeaverReplay,
    Pusher,
    AutomaticRelease,
    DeliverySupervisor,
    LiveSources,
    Comparer,
    { provide: Performer, useClass: AccountKeeper },
    RestoreTakeover,
  ],
  exports: exported,
})
export class AccessModule {}
