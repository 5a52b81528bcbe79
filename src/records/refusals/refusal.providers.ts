import { RefusalEntity } from './refusal.entity.js';
import { RefusalStore } from './refusal.store.js';

export const REFUSAL_ENTITIES = [RefusalEntity];

export const REFUSAL_PROVIDERS = [RefusalStore];
