import { ORGANIZATIONS } from '../../records/directory/record.kinds.js';
import { EventRecorder } from '../recording/event.recorder.js';
import type { IncomingEvent, Outcome } from '../recording/incoming.interface.js';
import { DeletePayload } from './delete.payload.js';
import { EventController, EventType } from './event.decorators.js';
import { CreateOrganizationPayload, UpdateOrganizationPayload } from './organization.payloads.js';

@EventController()
export class OrganizationsController {
  constructor(private readonly recorder: EventRecorder) {}

  @EventType('CREATE_ORGANIZATION', CreateOrganizationPayload)
  create(event: IncomingEvent<CreateOrganizationPayload>): Promise<Outcome> {
    return this.recorder.apply('create', ORGANIZATIONS, event);
  }

  @EventType('UPDATE_ORGANIZATION', UpdateOrganizationPayload)
  update(event: IncomingEvent<UpdateOrganizationPayload>): Promise<Outcome> {
    return this.recorder.apply('update', ORGANIZATIONS, event);
  }

  @EventType('DELETE_ORGANIZATION', DeletePayload)
  delete(event: IncomingEvent<DeletePayload>): Promise<Outcome> {
    return this.recorder.apply('delete', ORGANIZATIONS, event);
  }
}
