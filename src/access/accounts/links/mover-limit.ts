import { Between, Not } from 'typeorm';
import { CLOCK_SLACK_MS } from '../../../platform/common/time.js';
import type { Limit } from '../../../platform/config/parsers.js';
import type { Transaction } from '../../../platform/database/transaction.js';
import { allows, windowOf } from '../../leavers/brake.js';
import { LinkEntity } from './link.entity.js';
import type { Link, NewLink } from './links.js';

/**
 * Counts the closing of a linked account whose user works here, unless the handler has closed as many
 * as the limit allows. Returns the link as it then is, or else null. A retry is not counted again.
 */
export async function countMoversClosing(
  transaction: Transaction,
  { handler, userId }: NewLink,
  limit: Limit | 'auto',
): Promise<Link | null> {
  const { manager } = transaction;
  const now = Date.now();
  const others = await manager.countBy(LinkEntity, {
    handler,
    userId: Not(userId),
    takenAt: Between(now - windowOf(limit), now + CLOCK_SLACK_MS),
  });
  if (!(await allows(transaction, limit, others + 1))) return null;
  await manager.update(LinkEntity, { handler, userId }, { takenAt: now });
  return manager.findOneBy(LinkEntity, { handler, userId });
}
