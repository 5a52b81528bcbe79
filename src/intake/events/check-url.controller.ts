import { RefusalStore } from '../../records/refusals/refusal.store.js';
import type { IncomingMessage, Outcome } from '../recording/incoming.interface.js';
import { EventController, EventType } from './event.decorators.js';

@EventController()
export class CheckUrlController {
  constructor(private readonly refusals: RefusalStore) {}

  @EventType('CHECK_URL')
  echo({ text }: IncomingMessage): Outcome {
    this.refusals.addUrlCheck();
    return { reply: text, subjectId: null, isDuplicate: false };
  }
}
