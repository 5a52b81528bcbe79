import { Transform } from 'class-transformer';
import { ArrayMaxSize, ArrayNotEmpty, IsString } from 'class-validator';
import { MAX_LIMIT } from '../../../platform/database/page.js';
import { FlagParameter, TextsParameter } from '../queries/query.decorators.js';

export class PushBody {
  /** Usernames, or ids. */
  @ArrayMaxSize(MAX_LIMIT)
  @IsString({ each: true })
  @ArrayNotEmpty()
  users!: string[];
}

export class LinkBody {
  /** A username, or an id. */
  @IsString()
  user!: string;

  /** @anyOf [{ "type": "string" }, { "type": "integer" }] */
  @Transform(({ value }: { value: unknown }) => (typeof value === 'number' ? String(value) : value))
  @IsString()
  accountId!: string;
}

export class ReviewBody {
  @FlagParameter('Mend the findings leaver, unwanted and missing')
  apply?: boolean;

  @FlagParameter('Even for more than 5 accounts and 10% of the open accounts or active users')
  force?: boolean;

  /** The usernames of accounts without an owner. */
  @TextsParameter('The usernames of accounts without an owner')
  close?: string[];
}
