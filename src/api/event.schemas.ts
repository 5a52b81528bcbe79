import { ApiExtraModels, ApiProperty, ApiSchema, refs } from '@nestjs/swagger';
import type { DirectoryRecord } from '../directory/records.js';
import type { JournalEvent } from '../journal/event.js';
import { OrganizationSchema, UserSchema } from './directory.schemas.js';
import { NullableText, OpenObject, Time } from './schema.decorators.js';

function NullableRecord(description: string): PropertyDecorator {
  return ApiProperty({ oneOf: refs(UserSchema, OrganizationSchema), nullable: true, description });
}

@ApiSchema({ name: 'Event' })
@ApiExtraModels(UserSchema, OrganizationSchema)
export class EventSchema implements JournalEvent {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty({ type: 'integer' }) sequence!: number;
  @ApiProperty({ example: 'UPDATE_USER' }) type!: string;
  @NullableText('The id of the user or organization') subjectId!: string | null;
  @Time() sentAt!: string;
  @Time() receivedAt!: string;
  @OpenObject('The message, less its secret fields') payload!: object;
  @NullableRecord('After the event; null after a delete') record!: DirectoryRecord | null;
  @NullableRecord('Before the event; null for a new record') previous!: DirectoryRecord | null;
  @ApiProperty({ type: [String], description: 'Field names' }) changed!: string[];
}

@ApiSchema({ name: 'Position' })
export class PositionSchema {
  @ApiProperty({ type: 'integer', description: '0 before the first event' }) sequence!: number;
}
