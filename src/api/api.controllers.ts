import { DeliveriesApiController } from './deliveries.controller.js';
import { OrganizationsApiController, UsersApiController } from './directory.controllers.js';
import { ErasureApiController } from './erasure.controller.js';
import { EventsApiController } from './events.controller.js';
import { HandlersApiController } from './handlers.controller.js';
import { OverviewApiController } from './overview.controller.js';
import { ReconciliationApiController } from './reconciliation.controller.js';
import { RefusalsApiController } from './refusals.controller.js';

export const API_CONTROLLERS = [
  UsersApiController,
  ErasureApiController,
  OrganizationsApiController,
  EventsApiController,
  DeliveriesApiController,
  HandlersApiController,
  RefusalsApiController,
  ReconciliationApiController,
  OverviewApiController,
];
