import { Database } from '../../../src/platform/database/database.js';
import { afterTest } from '../../support/cleanup.js';
import { migratedDatabase, onSqlite, SQLITE_DRIVER } from '../../support/database.js';
import { range } from '../../support/wait.js';

const SLOW = `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000000)
  SELECT COUNT(*) FROM n`;

onSqlite('slow reads', () => {
  it('do not take the threads that a write needs', async () => {
    const path = (await migratedDatabase()).slice('sqlite:'.length);
    const database = await Database.open({ kind: 'sqlite', path, driver: SQLITE_DRIVER }, []);
    afterTest(() => database.onApplicationShutdown());
    const ended: string[] = [];
    const reads = range(8).map(() => database.reader.query(SLOW).then(() => ended.push('read')));
    await database.write((transaction) => transaction.query('DELETE FROM oneaccess_leases'));
    ended.push('write');
    await Promise.all(reads);
    expect(ended.indexOf('write')).toBeLessThan(4);
  });
});
