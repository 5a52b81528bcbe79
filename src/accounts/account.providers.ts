import { Performer } from '../deliveries/worker/performer.js';
import { AccountControl } from './account.control.js';
import { AccountKeeper } from './account.keeper.js';
import { LinkEntity } from './link.entity.js';
import { People } from './people.js';

export const ACCOUNT_ENTITIES = [LinkEntity];

export const ACCOUNT_PROVIDERS = [
  People,
  { provide: Performer, useClass: AccountKeeper },
  AccountControl,
];
