import type { DataSource } from 'typeorm';

/**
 * When a service of any release last showed that it was running, in milliseconds. Each writes one of
 * these every few seconds, except an idle one of format 1 or 2 that has no handlers and no health check.
 *
 * @param format How many migrations the database has had.
 */
export async function lastSignOfLife(reader: DataSource, format: number): Promise<number> {
  const signs = [
    'SELECT received_at AS at FROM oneaccess_events ORDER BY sequence DESC LIMIT 1',
    // A lease runs for 15 seconds from its renewal.
    'SELECT MAX(expires_at) - 15000 AS at FROM oneaccess_leases',
    'SELECT probed_at AS at FROM oneaccess_state',
    ...(format > 1
      ? ["SELECT SUBSTR(value, 2, 24) AS at FROM oneaccess_notes WHERE id = 'probe'"]
      : []),
  ];
  let last = 0;
  for (const sign of signs) {
    const [row] = await reader.query<{ at: string | number | null }[]>(sign);
    last = Math.max(last, Number(row?.at) || Date.parse(String(row?.at)) || 0);
  }
  return last;
}
