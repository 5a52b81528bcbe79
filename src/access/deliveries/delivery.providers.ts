import { BackfillService } from './backfill/backfill.service.js';
import { LeaverReplay } from './backfill/leaver-replay.js';
import { Pusher } from './backfill/pusher.js';
import { DeliveryControl } from './control/delivery.control.js';
import { DeliveryReader } from './control/delivery.reader.js';
import { HandlerControl } from './control/handler.control.js';
import { MassRemovalRelease } from './control/mass-removal.release.js';
import { DeliverySupervisor } from './delivery.supervisor.js';
import { JobReader } from './jobs/job.reader.js';
import { DeliveryEntity } from './queue/delivery.entity.js';
import { DeliveryStore } from './queue/delivery.store.js';
import { HandlerEntity } from './queue/handler.entity.js';
import { Replica } from './replicas/replica.js';

export const DELIVERY_ENTITIES = [DeliveryEntity, HandlerEntity];

export const DELIVERY_PROVIDERS = [
  DeliveryStore,
  Replica,
  JobReader,
  DeliveryReader,
  LeaverReplay,
  BackfillService,
  Pusher,
  MassRemovalRelease,
  HandlerControl,
  DeliveryControl,
  DeliverySupervisor,
];
