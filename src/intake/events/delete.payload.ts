import { IdField } from './payload.decorators.js';

export class DeletePayload {
  @IdField({ required: true })
  id!: string;
}
