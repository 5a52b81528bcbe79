import { BackfillService } from './backfill.service.js';
import { DeliveryEntity } from './delivery.entity.js';
import { DeliveryReader } from './delivery.reader.js';
import { DeliveryStore } from './delivery.store.js';
import { DeliverySupervisor } from './delivery.supervisor.js';
import { HandlerStateEntity } from './handler-state.entity.js';
import { HandlerControl } from './handler.control.js';

export const DELIVERY_ENTITIES = [DeliveryEntity, HandlerStateEntity];

export const DELIVERY_PROVIDERS = [
  DeliveryStore,
  DeliveryReader,
  BackfillService,
  HandlerControl,
  DeliverySupervisor,
];
