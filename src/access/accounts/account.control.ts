import { Injectable } from '@nestjs/common';
import { StateError } from '../../platform/common/errors.js';
import { isStorable } from '../../platform/common/text.js';
import { Database } from '../../platform/database/database.js';
import { userNamed } from '../../records/directory/stored-records.js';
import { pushUsers } from '../deliveries/backfill/pusher.js';
import { HandlerReader } from '../deliveries/control/handler.reader.js';
import { DeliveryStore } from '../deliveries/queue/delivery.store.js';
import { saveHandler } from '../deliveries/queue/handler.entity.js';
import { keyOf, laneOf } from '../deliveries/queue/order.js';
import { IS_WORTH_HURRYING, makeReady } from '../deliveries/queue/transitions.js';
import { judge } from '../leavers/standing.js';
import { LinkEntity } from './link.entity.js';
import type { LinkedAccount } from './link.reader.js';
import { saveLink } from './links.js';

/** What an operator does to the links. It needs none of a handler's code. */
@Injectable()
export class AccountControl {
  constructor(
    private readonly database: Database,
    private readonly handlers: HandlerReader,
    private readonly store: DeliveryStore,
  ) {}

  /** Takes a person's word for whose an account is. Whether it exists is checked by the delivery. */
  async link(handler: string, userName: string, accountId: string): Promise<LinkedAccount> {
    await this.assertKeepsAccounts(handler);
    if (!accountId || accountId.length > 255 || !isStorable(accountId)) {
      throw new StateError({ code: 'accountIdUnusable' });
    }
    const user = await userNamed(this.database.reader, userName);
    return this.store.write(async (transaction) => {
      const before = await transaction.manager.findOneBy(LinkEntity, { handler, accountId });
      const [owner] = await judge(transaction, before && before.userId !== user.id ? [before] : []);
      if (owner && owner.standing !== 'gone') {
        throw new StateError({ code: 'accountOwned', user: owner.userId });
      }
      const { username = null, closedByUs = false, hasNumericId } = before ?? {};
      const link = { handler, userId: user.id, accountId, username, closedByUs };
      // The handler may not have started yet.
      await saveHandler(transaction, handler, { keepsAccounts: true });
      await saveLink(transaction, { ...link, hasNumericId }, owner?.userId);

      // The conflict may have failed a namesake's delivery too.
      const concerned = `handler = ? AND (lane = ? OR had_key = ?) AND ${IS_WORTH_HURRYING}`;
      const failed = `${concerned} AND status <> 'held'`;
      await makeReady(transaction, [failed, handler, laneOf('user', user.id), keyOf(user)]);
      await pushUsers(transaction, handler, [user.id], 'link');
      return link;
    });
  }

  async assertKeepsAccounts(handler: string): Promise<void> {
    const { keepsAccounts } = await this.handlers.named(handler);
    if (!keepsAccounts) throw new StateError({ code: 'handlerKeepsNoAccounts' });
  }
}
