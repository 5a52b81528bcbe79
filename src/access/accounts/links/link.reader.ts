import { Injectable } from '@nestjs/common';
import { IsNull, Not } from 'typeorm';
import { excerpt } from '../../../platform/common/text.js';
import { Database } from '../../../platform/database/database.js';
import { LinkEntity } from './link.entity.js';
import type { Link, NewLink } from './links.js';

export interface LinkedAccount extends Pick<Link, 'handler' | 'userId' | 'closedByUs'> {
  accountId: string;
  /** The account's, when it was last seen. */
  username: string | null;
  /** As the last delivery left them. Only for a handler that keeps groups. */
  groups?: string[];
}

@Injectable()
export class LinkReader {
  constructor(private readonly database: Database) {}

  async accountsOf(userId: string): Promise<LinkedAccount[]> {
    const links = await this.database.reader.manager.find(LinkEntity, {
      where: { userId: excerpt(userId), accountId: Not(IsNull()) },
      order: { handler: 'ASC' },
    });
    return links.map(toLinkedAccount);
  }
}

export function toLinkedAccount(link: NewLink): LinkedAccount {
  const { handler, userId, accountId, username = null, closedByUs = false, groups } = link;
  return {
    handler,
    userId,
    accountId: accountId as string,
    username,
    closedByUs,
    ...(groups && { groups }),
  };
}
