import { Performer } from '../deliveries/worker/performer.js';
import { AccountControl } from './account.control.js';
import { AccountKeeper } from './account.keeper.js';
import { LinkEntity } from './link.entity.js';
import { People } from './people.js';
import { Comparer } from './review/comparer.js';
import { ReviewEntity } from './review/review.entity.js';
import { ReviewStore } from './review/review.store.js';
import { Reviewer } from './review/reviewer.js';

export const ACCOUNT_ENTITIES = [LinkEntity, ReviewEntity];

export const ACCOUNT_PROVIDERS = [
  People,
  { provide: Performer, useClass: AccountKeeper },
  AccountControl,
  Comparer,
  ReviewStore,
  Reviewer,
];
