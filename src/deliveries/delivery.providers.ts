import { DeliveryEntity } from './delivery.entity.js';
import { DeliveryReader } from './delivery.reader.js';
import { DeliveryStore } from './delivery.store.js';
import { DeliverySupervisor } from './delivery.supervisor.js';

export const DELIVERY_ENTITIES = [DeliveryEntity];

export const DELIVERY_PROVIDERS = [DeliveryStore, DeliveryReader, DeliverySupervisor];
