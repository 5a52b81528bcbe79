import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { isMadeByCheck } from '../../protocol/check-records.js';
import type { JournalEvent } from '../../records/journal/event.js';
import { JournalReader } from '../../records/journal/journal.reader.js';
import { Pusher } from '../deliveries/backfill/pusher.js';
import type { Job } from '../deliveries/jobs/job.reader.js';
import type { Result } from '../deliveries/queue/delivery.store.js';
import { lastDeliveryOf } from '../deliveries/queue/open-deliveries.js';
import { idIn } from '../deliveries/queue/order.js';
import { type Call, Performer } from '../deliveries/worker/performer.js';
import type { AccountSystem } from '../handlers/account-system.js';
import type { Handler } from '../handlers/handler.js';
import { invoke } from '../handlers/invoke.js';
import { AccountDelivery } from './account.delivery.js';
import { storedLinks } from './links.js';
import { People } from './people.js';
import { type Rosters, rostersFor } from './roster.js';
import type { Sources } from './situation.js';

/** A roster is then dropped, and with it the names of people who have been erased. */
const ROSTER_LIFE_MS = 600_000;

/** Performs the deliveries of the handlers that keep accounts, and passes the others on. */
@Injectable()
export class AccountKeeper extends Performer {
  private readonly rosters = new Map<AccountSystem, Rosters>();

  constructor(
    private readonly database: Database,
    private readonly people: People,
    private readonly journal: JournalReader,
    private readonly pusher: Pusher,
  ) {
    super();
  }

  override async perform(
    handler: Handler,
    job: Job & { event: JournalEvent },
    call: Call,
  ): Promise<Result> {
    const { system } = handler;
    if (!system) return super.perform(handler, job, call);
    const { delivery, event } = job;
    const id = idIn(delivery.lane);
    if (event.type.endsWith('_ORGANIZATION')) {
      if (event.changed.includes('parentId')) await this.pusher.pushBeneath(handler.name, id);
      return { outcome: 'done' };
    }
    const [member] = await this.people.withIds([id]);
    if (!member || isMadeByCheck(member.user)) return { outcome: 'done' };
    const { context } = call;
    const sources: Sources = {
      system,
      people: this.people,
      links: storedLinks(this.database.reader, handler.name),
      find: (query) => system.find(query, context),
      wants: ({ user }) => system.wants(user, context),
      roster: (name) => this.rostersOf(system)[name].updated(),
      openDeliveryOf: (userId) => lastDeliveryOf(this.database.reader, handler.name, userId),
      trustsUsernames: ['review', 'backfill', 'replay'].includes(delivery.kind),
    };
    const work = new AccountDelivery(this.database, handler, job, member, sources, context);
    return (await invoke(handler, () => work.attempt(), call)) as Result;
  }

  private rostersOf(system: AccountSystem): Rosters {
    const rosters = this.rosters.get(system) ?? rostersFor(system, this.people, this.journal);
    if (!this.rosters.has(system)) {
      this.rosters.set(system, rosters);
      setTimeout(() => this.rosters.delete(system), ROSTER_LIFE_MS).unref();
    }
    return rosters;
  }
}
