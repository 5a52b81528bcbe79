import { USERS } from '../../records/directory/record.kinds.js';
import { EventRecorder } from '../recording/event.recorder.js';
import type { IncomingEvent, Outcome } from '../recording/incoming.interface.js';
import { DeletePayload } from './delete.payload.js';
import { EventController, EventType } from './event.decorators.js';
import { CreateUserPayload, UpdateUserPayload } from './user.payloads.js';

@EventController()
export class UsersController {
  constructor(private readonly recorder: EventRecorder) {}

  @EventType('CREATE_USER', CreateUserPayload)
  create(event: IncomingEvent<CreateUserPayload>): Promise<Outcome> {
    return this.recorder.apply('create', USERS, event);
  }

  @EventType('UPDATE_USER', UpdateUserPayload)
  update(event: IncomingEvent<UpdateUserPayload>): Promise<Outcome> {
    return this.recorder.apply('update', USERS, event);
  }

  @EventType('DELETE_USER', DeletePayload)
  delete(event: IncomingEvent<DeletePayload>): Promise<Outcome> {
    return this.recorder.apply('delete', USERS, event);
  }
}
