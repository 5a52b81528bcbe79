import type { IncomingMessage, Outcome } from '../recording/incoming.interface.js';
import { EventController, EventType } from './event.decorators.js';

@EventController()
export class CheckUrlController {
  /** When this process last answered one. It is not stored, since the check changes nothing. */
  lastCheckedAt: string | null = null;

  @EventType('CHECK_URL')
  echo({ text }: IncomingMessage): Outcome {
    this.lastCheckedAt = new Date().toISOString();
    return { reply: text, subjectId: null, isDuplicate: false };
  }
}
