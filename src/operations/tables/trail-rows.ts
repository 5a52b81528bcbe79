import { pagesOf } from '../../platform/database/page.js';
import type { TrailEntry } from '../../records/trail/trail-entry.interface.js';
import type { TrailFilter, TrailReader } from '../../records/trail/trail.reader.js';
import type { Rows } from './encode-table.js';

const PAGE = 250;
const COLUMNS = ['id', 'at', 'actor', 'via', 'action', 'handler', 'userId', 'details', 'outcome'];

export function trailRows(trail: TrailReader, filter: TrailFilter, timeZone = 'UTC'): Rows {
  async function* rows(): AsyncGenerator<TrailEntry> {
    for await (const page of pagesOf((query) => trail.list({ ...filter, ...query }), PAGE))
      yield* page;
  }
  return { columns: COLUMNS, rows: rows(), times: { columns: ['at'], timeZone } };
}
