import { LeaverEntity } from './leaver.entity.js';
import { LeaverReader } from './leaver.reader.js';
import { MassRemovalReader } from './mass-removal.reader.js';
import { RevocationEntity } from './revocation.entity.js';

export const LEAVER_ENTITIES = [LeaverEntity, RevocationEntity];

export const LEAVER_PROVIDERS = [LeaverReader, MassRemovalReader];
