import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import type { Refusal } from '../callback/callback.log.js';
import { DELIVERY_STATUSES, type DeliveryStatus } from '../deliveries/delivery.entity.js';
import type { Delivery } from '../deliveries/delivery.reader.js';
import type { Algorithm } from '../protocol/ciphers.js';
import { EventSchema } from './event.schemas.js';
import { NullableText, Time } from './schema.decorators.js';

@ApiSchema({ name: 'Delivery' })
export class DeliverySchema implements Delivery {
  @ApiProperty({ type: 'integer' }) id!: number;
  @ApiProperty() handler!: string;
  @ApiProperty({ description: 'False if no handler has that name any more' }) registered!: boolean;
  @ApiProperty({ enum: DELIVERY_STATUSES }) status!: DeliveryStatus;
  @ApiProperty({ type: 'integer', description: 'How many have failed' }) attempts!: number;
  @Time({ nullable: true, description: 'Null if failed, or waiting behind an earlier delivery' })
  nextAttemptAt!: string | null;
  @NullableText() lastError!: string | null;
  @Time() createdAt!: string;
  @ApiProperty() event!: EventSchema;
}

@ApiSchema({ name: 'Count' })
export class CountSchema {
  @ApiProperty({ type: 'integer', description: 'The deliveries affected' }) count!: number;
}

@ApiSchema({ name: 'Refusal' })
export class RefusalSchema implements Refusal {
  @ApiProperty({ type: 'integer', description: 'Counts up within this process' }) id!: number;
  @Time() at!: string;
  @NullableText('Null if the envelope was not read') type!: string | null;
  @NullableText() subjectId!: string | null;
  @ApiProperty({ example: '401' }) code!: string;
  @ApiProperty({ description: 'The message that the caller got' }) cause!: string;
  @NullableText('The likely fix') hint!: string | null;
}

@ApiSchema({ name: 'Protections' })
export class ProtectionsSchema {
  @ApiProperty() signature!: boolean;
  @ApiProperty({ enum: ['GCM', 'ECB', 'NULL'] }) encryption!: Algorithm;
  @ApiProperty({ description: '0 is off' }) timestampToleranceSeconds!: number;
  @ApiProperty({ description: 'Whether a _PREVIOUS setting is in force' }) rotating!: boolean;
  @ApiProperty({ type: [String], description: 'One for each that is off' }) warnings!: string[];
}

@ApiSchema({ name: 'Overview' })
export class OverviewSchema {
  @ApiProperty({ type: 'integer' }) users!: number;
  @ApiProperty({ type: 'integer' }) organizations!: number;
  @ApiProperty({ type: 'integer' }) pendingDeliveries!: number;
  @ApiProperty({ type: 'integer' }) failedDeliveries!: number;
  @Time({ nullable: true, description: 'Of the newest retained event' })
  lastEventAt!: string | null;
  @Time({ nullable: true, description: 'Since this process started' })
  lastUrlCheckAt!: string | null;
  @ApiProperty({ type: [String] }) callbackPaths!: readonly string[];
  @ApiProperty() protections!: ProtectionsSchema;
}
