import type {
  Leaver,
  LeaverFilter,
  LeaverReader,
  Revocation,
} from '../../access/leavers/leaver.reader.js';
import { pagesOf } from '../../platform/database/page.js';
import type { Format, Rows } from './encode-table.js';

const PAGE = 250;

/** New ones go last, since programs may count the columns. */
const COLUMNS = [
  'userId',
  'username',
  'how',
  'source',
  'sentAt',
  'receivedAt',
  'handler',
  'status',
  'at',
  'seconds',
  'person',
  'returnedAt',
  'account',
  'verifiedAt',
  'closedAgainAt',
  'reason',
];

const TIMES = ['sentAt', 'receivedAt', 'at', 'returnedAt', 'verifiedAt', 'closedAgainAt'];

/**
 * A table has a row for each leaver and handler, with the seconds from the leaver's event to a
 * revocation that is done. A leaver who was owed to no handler still has a row.
 */
export function leaverRows(
  ledger: LeaverReader,
  filter: LeaverFilter,
  format: Format,
  timeZone = 'UTC',
): Rows {
  const pages = pagesOf((page) => ledger.list({ ...filter, ...page }), PAGE);
  return { columns: COLUMNS, rows: rowsOf(pages, format), times: { columns: TIMES, timeZone } };
}

async function* rowsOf(pages: AsyncIterable<Leaver[]>, format: Format): AsyncGenerator<object> {
  for await (const page of pages) {
    for (const leaver of page) {
      if (format === 'jsonl' || leaver.revocations.length === 0) yield leaver;
      else yield* leaver.revocations.map((revocation) => rowOf(leaver, revocation));
    }
  }
}

function rowOf(leaver: Leaver, revocation: Revocation): object {
  const { status, at } = revocation;
  const seconds =
    status === 'done' && at ? (Date.parse(at) - Date.parse(leaver.receivedAt)) / 1000 : null;
  return { ...leaver, ...revocation, seconds };
}
