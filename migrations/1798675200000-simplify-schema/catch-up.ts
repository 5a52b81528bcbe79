// What formats 1 to 3 did not store. Release 0.4.0 added some of it as it ran, and noted how far it came.
import type { Sql } from './sql.js';

const PAGE = 1000;
const IS_OPEN = "status IN ('pending', 'failed', 'held')";

interface Stored {
  username?: string;
  code?: string | null;
  disabled: boolean;
}

interface EventRow {
  sequence: string | number;
  type: string;
  subject_id: string | null;
  source: string;
  sent_at: string;
  received_at: string;
  record: string | null;
  previous: string | null;
}

type Event = Omit<EventRow, 'record' | 'previous'> & Record<'record' | 'previous', Stored | null>;

export async function catchUp(sql: Sql): Promise<void> {
  if (!(await sql.note('caught-up'))) {
    await keepAnnouncedHandlers(sql);
    const after = (await sql.note<number>('caught_up_through')) ?? 0;
    await enterLeavers(sql, after);
    await placeDeliveries(sql, after);
    await alignLedger(sql);
  }
  if (!(await sql.note('earlier-leftovers-marked'))) {
    // The journal tells whom reconciliation disabled, but not why. A leftover passes nothing on.
    await sql.query(
      `UPDATE oneaccess_users SET disabled_as = 'leftover'
       WHERE disabled AND disabled_as IS NULL AND 'reconcile' = (
         SELECT source FROM oneaccess_events
         WHERE subject_id = oneaccess_users.id AND type LIKE '%USER' AND changed LIKE '%"disabled"%'
         ORDER BY sequence DESC LIMIT 1)`,
    );
  }
  // Where the time of a disabling or of a return is missing, the record's last one stands in for it.
  const isBack =
    'FROM oneaccess_users WHERE id = entry.user_id AND deleted_at IS NULL AND NOT disabled';
  await sql.each(
    ...['oneaccess_users', 'oneaccess_organizations'].map(
      (table) =>
        `UPDATE ${table} SET revoked_at = last_event_at WHERE disabled AND revoked_at IS NULL`,
    ),
    `UPDATE oneaccess_leavers AS entry SET returned_at = (SELECT updated_at ${isBack})
     WHERE returned_at IS NULL AND EXISTS (SELECT 1 ${isBack})`,
  );
}

/** The handlers of the last run become lasting ones. */
function keepAnnouncedHandlers(sql: Sql): Promise<void> {
  return sql.each(
    `INSERT INTO oneaccess_handlers (id, selection)
     SELECT handler, MAX(selection) FROM oneaccess_subscriptions WHERE TRUE GROUP BY handler
     ON CONFLICT (id) DO UPDATE SET selection = COALESCE(oneaccess_handlers.selection, excluded.selection)`,
  );
}

async function enterLeavers(sql: Sql, after: number): Promise<void> {
  const handlers = await sql.query<{ id: string; selection: string }>(
    'SELECT id, selection FROM oneaccess_handlers WHERE selection IS NOT NULL',
  );
  const mayBeLeaver = `(type = 'DELETE_USER' OR record LIKE '%"disabled":true%')`;
  for await (const event of eventsAfter(sql, after, mayBeLeaver)) {
    const id = leaverIdOf(event);
    if (!id) continue;
    const { sequence, type, subject_id, source, sent_at, received_at, record, previous } = event;
    const [username, how] = [
      (previous ?? record)?.username || null,
      record ? 'disabled' : 'deleted',
    ];
    await sql.query(
      `INSERT INTO oneaccess_leavers (id, sequence, user_id, username, how, source, sent_at, received_at)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`,
      ...[id, sequence, subject_id, username, how, source, sent_at, received_at],
    );
    const names = source === 'import' ? [] : ['*', type, 'USER_DEACTIVATED'];
    for (const { id: handler, selection } of handlers) {
      if (!(JSON.parse(selection) as string[]).some((name) => names.includes(name))) continue;
      await sql.query(
        "INSERT INTO oneaccess_revocations (leaver, handler, status) VALUES (?, ?, 'unknown') ON CONFLICT DO NOTHING",
        ...[id, handler],
      );
    }
  }
}

/** Gives open deliveries what the rule of order and the ledger go by. */
async function placeDeliveries(sql: Sql, after: number): Promise<void> {
  const isUnplaced = 'had_key IS NULL AND takes_key IS NULL AND leaver IS NULL';
  const isOwed = `EXISTS (SELECT 1 FROM oneaccess_deliveries WHERE sequence = event.sequence AND ${isUnplaced})`;
  for await (const event of eventsAfter(sql, after, isOwed)) {
    const { sequence, type, subject_id: id, record, previous } = event;
    const noun = type.endsWith('_USER') ? 'user' : 'organization';
    const [hadKey, key] = [previous, record].map((one) =>
      one?.username ? `username:${one.username}` : one?.code ? `code:${one.code}` : null,
    );
    const isEnabled = previous?.disabled === true && record?.disabled === false;
    await sql.query(
      'UPDATE oneaccess_deliveries SET lane = ?, had_key = ?, takes_key = ?, leaver = ?, after_lane = NULL WHERE sequence = ?',
      id === null ? `${type}:` : `${noun}:${id}`,
      hadKey,
      key !== hadKey || isEnabled ? key : null,
      leaverIdOf(event),
      sequence,
    );
  }
}

/** A delivery could end and not its revocation, or a revocation and not all its deliveries. */
function alignLedger(sql: Sql): Promise<void> {
  return sql.each(
    `UPDATE oneaccess_revocations AS revocation SET status = 'unknown' WHERE ${IS_OPEN} AND NOT EXISTS (
       SELECT 1 FROM oneaccess_deliveries WHERE leaver = revocation.leaver AND handler = revocation.handler)`,
    // In the alphabet too, failed goes before held, and that before pending.
    `INSERT INTO oneaccess_revocations (leaver, handler, status)
     SELECT leaver, handler, MIN(status) FROM oneaccess_deliveries WHERE leaver IS NOT NULL
     GROUP BY leaver, handler HAVING MAX(sequence) > 0 OR MAX(attempts) > 0
     ON CONFLICT (leaver, handler) DO UPDATE SET status = excluded.status,
       at = CASE WHEN oneaccess_revocations.status = 'done' THEN oneaccess_revocations.at END
     WHERE NOT oneaccess_revocations.${IS_OPEN}`,
  );
}

async function* eventsAfter(sql: Sql, after: number, condition: string): AsyncGenerator<Event> {
  const parsed = (json: string | null): Stored | null =>
    JSON.parse(json ?? 'null') as Stored | null;
  for (let position: EventRow['sequence'] | undefined = after; position !== undefined;) {
    const rows: EventRow[] = await sql.query(
      `SELECT * FROM oneaccess_events event WHERE sequence > ? AND ${condition} ORDER BY sequence LIMIT ${PAGE}`,
      position,
    );
    for (const row of rows)
      yield { ...row, record: parsed(row.record), previous: parsed(row.previous) };
    position = rows.at(-1)?.sequence;
  }
}

/** Null unless the event takes access from someone who may have had it. The users of `check` are no people. */
function leaverIdOf({ type, sequence, received_at, record, previous }: Event): string | null {
  const mayHaveHadAccess = previous ? !previous.disabled : type !== 'CREATE_USER';
  const isLeaver =
    /^(CREATE|UPDATE|DELETE)_USER$/.test(type) &&
    mayHaveHadAccess &&
    (!record || record.disabled) &&
    !/^oneaccess-check-\d{6}(-\w{4})?$/.test(previous?.username ?? '');
  return isLeaver ? `${received_at} ${String(sequence).padStart(16, '0')}` : null;
}
