import { Transform } from 'class-transformer';
import { ArrayMaxSize, ArrayNotEmpty, IsString } from 'class-validator';
import { MAX_LIMIT } from '../../../platform/database/page.js';
import { described, FLAG, listOf, objectOf, TEXT } from '../openapi/schema.js';
import { FlagParameter, TextsParameter } from '../queries/query.decorators.js';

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

export class ReviewBody {
  @FlagParameter('Mend the findings leaver, unwanted and missing')
  apply?: boolean;

  @FlagParameter('Even for more than 5 accounts and 10% of the open accounts or active users')
  force?: boolean;

  @TextsParameter('The usernames of accounts without an owner')
  close?: string[];
}

const USER = described(TEXT, 'A username, or an id');

export const PUSH_BODY = objectOf<PushBody>({ users: listOf(USER) });

export const LINK_BODY = objectOf<LinkBody>({
  user: USER,
  accountId: { oneOf: [TEXT, { type: 'integer' }] },
});

export const REVIEW_BODY = {
  type: 'object',
  properties: {
    apply: FLAG,
    force: FLAG,
    close: described(listOf(TEXT), 'The usernames of accounts without an owner'),
  },
};
