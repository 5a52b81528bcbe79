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

export const RECORD_ENTITIES = [
  UserEntity,
  OrganizationEntity,
  MembershipEntity,
  EventEntity,
  ReceiptEntity,
  RefusalEntity,
];

/** What has OneAccess told us? */
@Module({
  providers: [DirectoryService, JournalReader, RefusalStore],
  exports: [DirectoryService, JournalReader, RefusalStore],
})
export class RecordsModule {}
