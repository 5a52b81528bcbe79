import { FlagField, IdField, IdListField, TextField } from './payload.decorators.js';

abstract class UserPayload {
  @TextField()
  name?: string | null;

  @TextField()
  firstName?: string | null;

  @TextField()
  middleName?: string | null;

  @TextField()
  lastName?: string | null;

  @TextField()
  email?: string | null;

  @TextField()
  mobile?: string | null;

  @FlagField()
  disabled?: boolean | null;

  @IdField()
  organizationId?: string | null;

  @IdListField()
  organizationIds?: string[] | null;
}

export class CreateUserPayload extends UserPayload {
  /** Some senders put an empty one here. The receiver makes the id. */
  @IdField()
  id?: string | null;

  @TextField({ required: true })
  username!: string;
}

export class UpdateUserPayload extends UserPayload {
  @IdField({ required: true })
  id!: string;

  @TextField()
  username?: string | null;
}
