import type { RecordShape } from '../directory/record-kind.interface.js';
import type { DirectoryRecord } from '../directory/records.js';
import { blankRecord, changedFields } from '../directory/rows.js';
import { withConsequences } from './consequences.js';
import type { JournalEvent } from './event.js';

export type Stamp = Pick<JournalEvent, 'id' | 'sequence' | 'receivedAt' | 'source'>;

/** The event that would have turned `previous` into `record`, at least one of which is there. */
export function madeUpEvent<R extends DirectoryRecord>(
  shape: RecordShape<R>,
  previous: R | null,
  record: R | null,
  { id, sequence, receivedAt, source }: Stamp,
): JournalEvent {
  const { id: subjectId } = (record ?? previous) as R;
  const blank = blankRecord(shape, subjectId, receivedAt);
  const changed = changedFields(previous ?? blank, record ?? blank);
  const fields = Object.entries(record ?? {}).filter(
    ([name]) => name !== 'attributes' && changed.includes(name),
  );
  const verb = !record ? 'DELETE' : previous ? 'UPDATE' : 'CREATE';
  return withConsequences({
    id,
    sequence,
    type: `${verb}_${shape.noun.toUpperCase()}`,
    subjectId,
    sentAt: receivedAt,
    receivedAt,
    payload: {
      ...record?.attributes,
      ...(verb !== 'CREATE' && { id: subjectId }),
      ...Object.fromEntries(fields),
    },
    record,
    previous,
    changed,
    source,
  });
}
