import { EventEntity } from './event.entity.js';
import { JournalReader } from './journal.reader.js';
import { ReceiptEntity } from './receipt.entity.js';
import { RefusalEntity } from './refusal.entity.js';
import { RefusalStore } from './refusal.store.js';
import { ReportStore } from './report.store.js';
import { RetentionService } from './retention.service.js';

export const JOURNAL_ENTITIES = [EventEntity, ReceiptEntity, RefusalEntity];

export const JOURNAL_PROVIDERS = [JournalReader, RefusalStore, ReportStore, RetentionService];
