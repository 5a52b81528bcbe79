import { DeliveriesApiController } from './deliveries/deliveries.controller.js';
import { EventsApiController } from './events/events.controller.js';
import { HandlersApiController } from './handlers/handlers.controller.js';
import { ReviewApiController } from './handlers/review.controller.js';
import { LeaversApiController } from './leavers/leavers.controller.js';
import { MassRemovalApiController } from './mass-removal/mass-removal.controller.js';
import { MeApiController } from './operators/me.controller.js';
import { TrailApiController } from './operators/trail.controller.js';
import { OrganizationsApiController } from './organizations/organizations.controller.js';
import { OverviewApiController } from './overview/overview.controller.js';
import { ReconciliationApiController } from './reconciliation/reconciliation.controller.js';
import { RestoreApiController } from './reconciliation/restore.controller.js';
import { RefusalsApiController } from './refusals/refusals.controller.js';
import { AccountsApiController } from './users/accounts.controller.js';
import { DeletedUsersApiController } from './users/deleted-users.controller.js';
import { ErasureApiController } from './users/erasure.controller.js';
import { UsersApiController } from './users/users.controller.js';

export const API_CONTROLLERS = [
  UsersApiController,
  DeletedUsersApiController,
  ErasureApiController,
  AccountsApiController,
  OrganizationsApiController,
  EventsApiController,
  DeliveriesApiController,
  HandlersApiController,
  ReviewApiController,
  LeaversApiController,
  MassRemovalApiController,
  RefusalsApiController,
  ReconciliationApiController,
  RestoreApiController,
  OverviewApiController,
  MeApiController,
  TrailApiController,
];
