import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import type { JsonObject } from '../common/json.js';
import type { DirectoryRecord, Organization, User } from '../directory/records.js';
import { NullableText, OpenObject, Time } from './schema.decorators.js';

class RecordSchema implements DirectoryRecord {
  @ApiProperty() id!: string;
  @ApiProperty() disabled!: boolean;
  @OpenObject('The extension attributes') attributes!: JsonObject;
  @Time() createdAt!: string;
  @Time() updatedAt!: string;
}

@ApiSchema({ name: 'User' })
export class UserSchema extends RecordSchema implements User {
  @ApiProperty() username!: string;
  @NullableText() name!: string | null;
  @NullableText() firstName!: string | null;
  @NullableText() middleName!: string | null;
  @NullableText() lastName!: string | null;
  @NullableText() email!: string | null;
  @NullableText() mobile!: string | null;
  @NullableText('The first of organizationIds') organizationId!: string | null;
  @ApiProperty({ type: [String] }) organizationIds!: string[];
}

@ApiSchema({ name: 'Organization' })
export class OrganizationSchema extends RecordSchema implements Organization {
  @NullableText() code!: string | null;
  @ApiProperty() name!: string;
  @NullableText() parentId!: string | null;
}
