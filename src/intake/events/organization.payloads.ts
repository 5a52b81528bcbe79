import { FlagField, IdField, TextField } from './payload.decorators.js';

abstract class OrganizationPayload {
  @TextField()
  code?: string | null;

  @IdField()
  parentId?: string | null;

  @FlagField()
  disabled?: boolean | null;
}

export class CreateOrganizationPayload extends OrganizationPayload {
  /** Some senders put an empty one here. The receiver makes the id. */
  @IdField()
  id?: string | null;

  @TextField({ required: true })
  name!: string;
}

export class UpdateOrganizationPayload extends OrganizationPayload {
  @IdField({ required: true })
  id!: string;

  @TextField()
  name?: string | null;
}
