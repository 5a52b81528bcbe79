import { Eraser } from './eraser.js';
import { RetentionService } from './retention.service.js';

export const RETENTION_PROVIDERS = [Eraser, RetentionService];
