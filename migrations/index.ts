import { CreateSchema1797724800000 } from './1797724800000-create-schema.js';
import { ExtendSchema1797811200000 } from './1797811200000-extend-schema.js';
import { TrackLeavers1797984000000 } from './1797984000000-track-leavers.js';
import { KeepAccounts1798156800000 } from './1798156800000-keep-accounts.js';
import { SimplifySchema1798675200000 } from './1798675200000-simplify-schema/index.js';

/** Oldest first. A released migration is never edited: a change is a new one. */
export const MIGRATIONS = [
  CreateSchema1797724800000,
  ExtendSchema1797811200000,
  TrackLeavers1797984000000,
  KeepAccounts1798156800000,
  SimplifySchema1798675200000,
];
