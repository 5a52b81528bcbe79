import { columnTypes } from '../column-types.js';
import type { Sql } from './sql.js';

export async function addOperatorsAndTrail(sql: Sql): Promise<void> {
  const { key, serial, clustered } = columnTypes(sql.runner);
  await sql.each(
    `CREATE TABLE oneaccess_operators (
      name ${key} NOT NULL PRIMARY KEY,
      role ${key} NOT NULL,
      token_hash ${key} NOT NULL UNIQUE,
      user_id ${key},
      added_at ${key} NOT NULL,
      last_seen_at ${key}
    ) ${clustered}`,
    `CREATE TABLE oneaccess_trail (
      id ${serial},
      at ${key} NOT NULL,
      actor ${key} NOT NULL,
      actor_user_id ${key},
      via ${key} NOT NULL,
      action ${key} NOT NULL,
      handler ${key},
      user_id ${key},
      details TEXT NOT NULL,
      outcome ${key} NOT NULL
    )`,
    'CREATE INDEX oneaccess_trail_at ON oneaccess_trail (at, id)',
    'CREATE INDEX oneaccess_trail_actor ON oneaccess_trail (actor, at, id)',
    'CREATE INDEX oneaccess_trail_user ON oneaccess_trail (user_id, at, id) WHERE user_id IS NOT NULL',
    "CREATE INDEX oneaccess_trail_by_people ON oneaccess_trail (id) WHERE via <> 'receiver'",
  );
}
