import { Module } from '@nestjs/common';
import { DirectoryService } from './directory/directory.service.js';
import { MembershipEntity } from './directory/entities/membership.entity.js';
import { OrganizationEntity } from './directory/entities/organization.entity.js';
import { UserEntity } from './directory/entities/user.entity.js';
import { EventEntity } from './journal/event.entity.js';
import { JournalReader } from './journal/journal.reader.js';
import { ReceiptEntity } from './journal/receipt.entity.js';
import { RefusalEntity } from './refusals/refusal.entity.js';
import { RefusalStore } from './refusals/refusal.store.js';
import { TrailEntity } from './trail/trail.entity.js';
import { TrailReader } from './trail/trail.reader.js';

export const RECORD_ENTITIES = [
  UserEntity,
  OrganizationEntity,
  MembershipEntity,
  EventEntity,
  ReceiptEntity,
  RefusalEntity,
  TrailEntity,
];

/** What has OneAccess told us? */
@Module({
  providers: [DirectoryService, JournalReader, RefusalStore, TrailReader],
  exports: [DirectoryService, JournalReader, RefusalStore, TrailReader],
})
export class RecordsModule {}
