import { hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Database } from '../../../src/platform/database/database.js';
import { afterTest } from '../../support/cleanup.js';
import {
  connect,
  lockDatabase,
  onSqlite,
  scratchDatabase,
  sql,
  SQLITE_DRIVER,
} from '../../support/database.js';
import { startReceiver } from '../../support/receiver.js';
import { warmCli } from '../../support/warm-cli.js';

const ROWS = 'SELECT * FROM other';

/** A table as an earlier release would have left it: full of deleted text, in pages of every kind. */
async function withOldBytes(setting: string) {
  const url = await scratchDatabase();
  const connection = await connect(url);
  for (const statement of [
    `PRAGMA ${setting}`,
    'PRAGMA secure_delete = OFF',
    'CREATE TABLE other (id INTEGER PRIMARY KEY, text TEXT)',
    'CREATE INDEX other_text ON other (text)',
    `WITH RECURSIVE n (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n WHERE id < 15000)
     INSERT INTO other SELECT id, (id * 7919 % 10007) || REPLACE(HEX(ZEROBLOB(IIF(id % 101, id % 70, id % 15000))), '00',
       IIF(id % 3 = 0 OR id > 13000, 'private', 'stays' || id % 10)) FROM n`,
    "DELETE FROM other WHERE text LIKE '%private%'",
  ]) {
    await connection.query(statement);
  }
  await connection.destroy();
  return url;
}

onSqlite('an erasure on SQLite', () => {
  it.each([
    ['page_size = 1024', 'command'],
    ['page_size = 4096', 'command'],
    ['page_size = 4096', 'route'],
    ['page_size = 65536', 'command'],
    ['auto_vacuum = INCREMENTAL', 'command'],
  ])(
    'leaves no deleted text in a file with %s, and changes no row, while callbacks go on (by %s)',
    async (setting, way) => {
      const databaseUrl = await withOldBytes(setting);
      const path = databaseUrl.slice('sqlite:'.length);
      const digest = async () => hash('sha256', JSON.stringify(await sql(databaseUrl, ROWS)));
      const before = await digest();
      expect(readFileSync(path).includes('private')).toBe(true);

      const { accept, api, list } = await startReceiver({ databaseUrl });
      const id = await accept('CREATE_USER', {
        username: 'private',
        photo: 'private'.repeat(2000),
      });
      await accept('DELETE_USER', { id });
      let isErased = false;
      const erasure = (
        way === 'route'
          ? api(`/users/${id}/erase`, { method: 'POST' })
          : warmCli(['erase', id], { env: { DATABASE_URL: databaseUrl } })
      ).finally(() => (isErased = true));
      let count = 0;
      while (!isErased)
        await accept('CREATE_USER', { username: `u${(count += 1)}`, photo: 'x'.repeat(5000) });
      expect((await erasure).status).toBe(way === 'route' ? 200 : 0);
      await accept('CREATE_USER', { username: 'last' });

      const folder = dirname(path);
      expect(
        readdirSync(folder).filter((name) => readFileSync(join(folder, name)).includes('private')),
      ).toEqual([]);
      expect(await sql(databaseUrl, 'PRAGMA integrity_check')).toEqual([{ integrity_check: 'ok' }]);
      expect([await digest(), (await list('/users')).length]).toEqual([before, count + 1]);
    },
  );

  it('has the callbacks of another service wait for it, past the limit for any other lock', async () => {
    const { send, databaseUrl } = await startReceiver();
    const path = databaseUrl.slice('sqlite:'.length);
    const eraser = await Database.open({ kind: 'sqlite', path, driver: SQLITE_DRIVER.name }, []);
    afterTest(() => eraser.onApplicationShutdown());
    // Behind this lock, each of the erasure's two steps lasts as long as a callback would wait.
    const unlock = await lockDatabase(databaseUrl);
    const reply = send('CREATE_USER', { username: 'patient' });
    await expect(eraser.scrub()).rejects.toThrow('Erase again');
    await unlock();
    expect((await reply).code).toBe('200');
  });
});
