import { Injectable } from '@nestjs/common';
import { v5 as nameBasedUuid } from 'uuid';
import { Settings } from '../../../platform/config/settings.js';
import { Database } from '../../../platform/database/database.js';
import type { RecordKind } from '../../../records/directory/record-kind.interface.js';
import { ORGANIZATIONS, USERS } from '../../../records/directory/record.kinds.js';
import type { DirectoryRecord, Row } from '../../../records/directory/records.js';
import { toRecord, withoutSecrets } from '../../../records/directory/rows.js';
import { storedRows } from '../../../records/directory/stored-records.js';
import type { JournalEvent } from '../../../records/journal/event.js';
import { JournalReader } from '../../../records/journal/journal.reader.js';
import { madeUpEvent, type Stamp } from '../../../records/journal/made-up-event.js';
import { LeaverReader } from '../../leavers/leaver.reader.js';
import { leavingEvent } from '../../leavers/leaving-event.js';
import { type DeliveryEntity, offersRecord } from '../queue/delivery.entity.js';
import type { Result } from '../queue/delivery.store.js';
import { deliveriesIn } from '../queue/open-deliveries.js';
import { idIn, laneOf } from '../queue/order.js';

export interface Job {
  delivery: DeliveryEntity;
  /** Absent if the journal does not have it. */
  event?: JournalEvent;
  /** What becomes of the delivery in place of a call. */
  verdict?: Result;
}

const RECORD_KINDS = [ORGANIZATIONS, USERS] as unknown as RecordKind<DirectoryRecord>[];

/** Gives each delivery the event that it would bring now. */
@Injectable()
export class JobReader {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalReader,
    private readonly leavers: LeaverReader,
    private readonly settings: Settings,
  ) {}

  /** In the same order. */
  async read(deliveries: readonly DeliveryEntity[]): Promise<Job[]> {
    const live = deliveries.filter(({ kind }) => kind === 'live');
    const events = await this.journal.bySequence(live.flatMap(({ sequence }) => sequence ?? []));
    const jobs: Job[] = live.map((one) => ({
      delivery: one,
      event: events.get(one.sequence as number),
    }));
    if (jobs.length === deliveries.length) return jobs;
    const backfills = deliveries.filter(offersRecord);
    const replays = deliveries.filter(({ kind, leaver }) => kind !== 'live' && leaver !== null);
    // Read before the records, so that none is older than its sequence says.
    const position = await this.journal.position();
    for (const kind of RECORD_KINDS) jobs.push(...(await this.creates(kind, backfills, position)));
    jobs.push(...(await this.leavings(replays, position)));
    return deliveries.flatMap((one) => jobs.find(({ delivery }) => delivery === one) ?? []);
  }

  private async creates(
    kind: RecordKind<DirectoryRecord>,
    backfills: readonly DeliveryEntity[],
    position: number,
  ): Promise<Job[]> {
    const { reader } = this.database;
    const deliveries = backfills.filter(({ lane }) => lane.startsWith(laneOf(kind.noun)));
    const ids = deliveries.map(({ lane }) => idIn(lane));
    const rows = await storedRows(reader, kind, ids);
    const stuck = await this.read(
      await deliveriesIn(reader, deliveries, "kind = 'live' AND attempts > 0"),
    );
    return deliveries.map((delivery) => {
      const { handler, lane } = delivery;
      // A record's row is never removed, since a delete leaves a tombstone.
      const row = rows.find(({ id }) => id === idIn(lane)) as Row<DirectoryRecord>;
      // It may go before an event that has failed, and must not show a newer state than that will.
      const next = stuck.find(
        (job) => job.delivery.handler === handler && job.delivery.lane === lane,
      );
      const stored = next?.event?.record ?? toRecord(kind, row);
      const shown = withoutSecrets(kind, stored, this.settings.secretFields);
      const record = { ...shown, disabled: shown.disabled || row.disabled };
      const event = madeUpEvent(kind, null, record, stampOf(delivery, position));
      return row.deletedAt && delivery.kind === 'backfill'
        ? { delivery, event, verdict: { outcome: 'leftOut' } }
        : { delivery, event };
    });
  }

  private async leavings(replays: readonly DeliveryEntity[], position: number): Promise<Job[]> {
    const entries = await this.leavers.withIds(replays.map(({ leaver }) => leaver as string));
    const ids = replays.map(({ lane }) => idIn(lane));
    const users = await storedRows(this.database.reader, USERS, ids);
    return replays.map((delivery) => {
      const userId = idIn(delivery.lane);
      // The entry may have passed its retention while the replay waited.
      const entry = entries.find(({ id }) => id === delivery.leaver);
      const row = users.find(({ id }) => id === userId);
      const user = row && withoutSecrets(USERS, row, this.settings.secretFields);
      const event = leavingEvent(entry ?? { userId }, user, stampOf(delivery, position));
      return entry ? { delivery, event } : { delivery, event, verdict: { outcome: 'leftOut' } };
    });
  }
}

/** The event is made anew for each attempt, and has the same id each time. */
function stampOf({ id, createdAt }: DeliveryEntity, sequence: number): Stamp {
  const eventId = nameBasedUuid(`${id} ${createdAt}`, nameBasedUuid.URL);
  return { id: eventId, sequence, receivedAt: createdAt, source: 'backfill' };
}
