import { Injectable } from '@nestjs/common';
import { StateError } from '../../../platform/common/errors.js';
import type { Message } from '../../../platform/common/messages/message.js';
import { isStorable } from '../../../platform/common/text.js';
import { Database } from '../../../platform/database/database.js';
import { DirectoryService } from '../../../records/directory/directory.service.js';
import { userNamed } from '../../../records/directory/stored-records.js';
import { pushUsers } from '../../deliveries/backfill/pusher.js';
import { HandlerReader } from '../../deliveries/control/handler.reader.js';
import type { LinkTo } from '../../deliveries/queue/delivery.entity.js';
import { DeliveryStore } from '../../deliveries/queue/delivery.store.js';
import { saveHandler } from '../../deliveries/queue/handler.entity.js';
import { HandlerRegistry } from '../../handlers/handler.registry.js';
import { invoke } from '../../handlers/invoke.js';
import { LiveSources } from '../live-sources.js';
import { type Member, People } from '../people.js';
import { linkIfRight, type LinkRequest } from './link-if-right.js';
import { type LinkedAccount, toLinkedAccount } from './link.reader.js';
import { type NewLink, storedLinks } from './links.js';

export interface LinkResult extends LinkedAccount {
  /** False if the system could not be asked. The link is then made by its delivery, or refused there. */
  isChecked: boolean;
}

/** What an operator does to the links. */
@Injectable()
export class LinkControl {
  constructor(
    private readonly database: Database,
    private readonly registry: HandlerRegistry,
    private readonly handlers: HandlerReader,
    private readonly store: DeliveryStore,
    private readonly people: People,
    private readonly sources: LiveSources,
    private readonly directory: DirectoryService,
  ) {}

  /** If it cannot ask the system itself, it leaves that to the delivery, and the old link stands until then. */
  async link(handler: string, userName: string, linkTo: LinkTo): Promise<LinkResult> {
    const { accountId } = linkTo;
    await this.assertKeepsAccounts(handler);
    if (!accountId || accountId.length > 255 || !isStorable(accountId)) {
      throw new StateError({ code: 'accountIdUnusable' });
    }
    const { id: userId } = await userNamed(this.database.reader, userName);
    const [member] = (await this.people.withIds([userId])) as [Member];
    const link = await this.linkNow({ ...linkTo, handler, member });
    if (link && 'code' in link) throw new StateError(link);

    await this.store.write(async (transaction) => {
      // The handler may not have started yet.
      await saveHandler(transaction, handler, { keepsAccounts: true });
      await pushUsers(transaction, handler, [userId], 'link', link ? undefined : linkTo);
    });
    return {
      ...toLinkedAccount(link ?? { handler, userId, accountId }),
      isChecked: link !== undefined,
    };
  }

  async assertKeepsAccounts(handler: string): Promise<void> {
    const { keepsAccounts } = await this.handlers.named(handler);
    if (!keepsAccounts) throw new StateError({ code: 'handlerKeepsNoAccounts' });
  }

  /** Undefined if this process lacks the handler's code, or the system does not answer. */
  private async linkNow(request: LinkRequest): Promise<NewLink | Message | undefined> {
    const handler = this.registry
      .inPhase('after-commit')
      .find(({ name }) => name === request.handler);
    if (!handler?.system) return this.objectionByLinks(request);
    const { name, system, logger } = handler;
    const controller = new AbortController();
    const context = { attempt: 1, signal: controller.signal, logger, directory: this.directory };
    const work = (): Promise<NewLink | Message> =>
      linkIfRight(request, this.sources.of({ name, system }, context), this.database, context);
    return invoke(handler, work, { controller }).catch(() => this.objectionByLinks(request));
  }

  /** The one refusal that needs no system. The link may be outdated, so `force` leaves it to the delivery. */
  private async objectionByLinks({
    handler,
    member,
    accountId,
    force,
  }: LinkRequest): Promise<Message | undefined> {
    const [link] = await storedLinks(this.database.reader, handler)('accountId', accountId);
    if (force || !link || link.userId === member.user.id) return undefined;
    const [owner] = await this.people.withIds([link.userId]);
    return owner?.standing === 'gone' ? undefined : { code: 'accountOwned', user: link.userId };
  }
}
