import { EventEntity } from './event.entity.js';
import { JournalReader } from './journal.reader.js';
import { ReceiptEntity } from './receipt.entity.js';

export const JOURNAL_ENTITIES = [EventEntity, ReceiptEntity];

export const JOURNAL_PROVIDERS = [JournalReader];
