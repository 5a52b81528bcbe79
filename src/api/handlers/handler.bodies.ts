import { ArrayMaxSize, ArrayNotEmpty, IsString } from 'class-validator';
import { Transform } from 'class-transformer';
import { MAX_LIMIT } from '../../database/page.js';
import { described, listOf, objectOf, TEXT } from '../openapi/schema.js';

export class PushBody {
  @ArrayMaxSize(MAX_LIMIT)
  @IsString({ each: true })
  @ArrayNotEmpty()
  users!: string[];
}

export class LinkBody {
  @IsString()
  user!: string;

  @Transform(({ value }: { value: unknown }) => (typeof value === 'number' ? String(value) : value))
  @IsString()
  accountId!: string;
}

const USER = described(TEXT, 'A username, or an id');

export const PUSH_BODY = objectOf<PushBody>({ users: listOf(USER) });

export const LINK_BODY = objectOf<LinkBody>({
  user: USER,
  accountId: { oneOf: [TEXT, { type: 'integer' }] },
});
