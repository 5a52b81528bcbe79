import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { isMadeByCheck } from '../../protocol/check-records.js';
import type { JournalEvent } from '../../records/journal/event.js';
import { Pusher } from '../deliveries/backfill/pusher.js';
import type { Job } from '../deliveries/jobs/job.reader.js';
import type { Result } from '../deliveries/queue/delivery.store.js';
import { idIn } from '../deliveries/queue/order.js';
import { type Call, Performer } from '../deliveries/worker/performer.js';
import type { Handler } from '../handlers/handler.js';
import { invoke } from '../handlers/invoke.js';
import { AccountDelivery } from './account.delivery.js';
import { LiveSources } from './live-sources.js';
import { People } from './people.js';

/** Performs the deliveries of the handlers that keep accounts, and passes the others on. */
@Injectable()
export class AccountKeeper extends Performer {
  /** How far each organization's delivery has got. After a restart it begins again, which is harmless. */
  private readonly cursors = new Map<number, string>();

  constructor(
    private readonly database: Database,
    private readonly people: People,
    private readonly sources: LiveSources,
    private readonly pusher: Pusher,
    private readonly settings: Settings,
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
    if (event.type.endsWith('_ORGANIZATION')) return this.offerThoseBeneath(job, event);
    const [member] = await this.people.withIds([idIn(delivery.lane)]);
    if (!member || isMadeByCheck(member.user)) return { outcome: 'done' };
    const { context } = call;
    const sources = {
      ...this.sources.of({ name: handler.name, system }, context),
      trustsUsernames: ['review', 'backfill', 'replay'].includes(delivery.kind),
    };
    const work = new AccountDelivery(
      this.database,
      handler,
      job,
      member,
      sources,
      context,
      this.settings.leaverLimit,
    );
    return invoke(handler, () => work.attempt(), call);
  }

  /** A page in each turn, so that a leaver need not wait for a whole company. */
  private async offerThoseBeneath(
    { delivery: { id, handler, deaths } }: Job,
    event: JournalEvent,
  ): Promise<Result> {
    if (event.previous && event.changed.length === 0) return { outcome: 'done' };
    const cursor = await this.pusher.pushBeneath(handler, event, this.cursors.get(id));
    if (cursor !== null) {
      this.cursors.set(id, cursor);
      return { progress: { deaths } };
    }
    this.cursors.delete(id);
    return { outcome: 'done' };
  }
}
