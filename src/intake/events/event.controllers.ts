import { CheckUrlController } from './check-url.controller.js';
import { OrganizationsController } from './organizations.controller.js';
import { UsersController } from './users.controller.js';

export const EVENT_CONTROLLERS = [CheckUrlController, UsersController, OrganizationsController];
