import type { Sql } from './sql.js';

/** PostgreSQL looks an email up in `oneaccess_users_email_ascii`, so only SQLite reads the other index. */
export async function dropSecondEmailIndex(sql: Sql): Promise<void> {
  if (sql.runner.connection.options.type === 'postgres') {
    await sql.query('DROP INDEX oneaccess_users_email');
  }
}
