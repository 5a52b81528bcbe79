import {
  copyFileSync,
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { WriteTurn } from '../../../src/platform/database/sqlite/sqlite.turn.js';
import { afterTest, scratchFolder } from '../../support/cleanup.js';
import { countRows, onSqlite, sql } from '../../support/database.js';
import { startReceiver, type Receiver } from '../../support/receiver.js';
import { eventually, range } from '../../support/wait.js';

const pathOf = ({ databaseUrl }: Receiver) => databaseUrl.slice('sqlite:'.length);
const newPath = () => join(scratchFolder(), 'copy.db');
const startOn = (path: string) => startReceiver({ databaseUrl: `sqlite:${path}` });

async function startWithUser() {
  const receiver = await startReceiver();
  await receiver.accept('CREATE_USER', { username: 'first' });
  return { receiver, path: pathOf(receiver) };
}

/** The files as a kill at this moment would leave them, under another path. */
function asAfterKill(path: string) {
  const copy = newPath();
  for (const suffix of ['', '-wal'])
    if (existsSync(path + suffix)) copyFileSync(path + suffix, copy + suffix);
  return copy;
}

async function backupOf({ databaseUrl }: Receiver) {
  const backup = newPath();
  await sql(databaseUrl, `VACUUM INTO '${backup}'`);
  return backup;
}

/** A plain copy of the file, which the database then outgrows. */
async function olderCopyOf(receiver: Receiver) {
  const copy = newPath();
  await sql(receiver.databaseUrl, 'PRAGMA wal_checkpoint');
  copyFileSync(pathOf(receiver), copy);
  const notes = 'x'.repeat(3000);
  await Promise.all(
    range(30).map((n) => receiver.accept('CREATE_USER', { username: `u${n}`, notes })),
  );
  await sql(receiver.databaseUrl, 'PRAGMA wal_checkpoint(TRUNCATE)');
  await receiver.accept('CREATE_USER', { username: 'last' });
  return copy;
}

async function expectRefusal({ send, logs, origin }: Receiver, cause: string) {
  expect((await send('CREATE_USER', { username: 'refused' })).code).toBe('500');
  expect(JSON.stringify(logs)).toContain(cause);
  expect((await fetch(`${origin}/health/ready`)).status).toBe(503);
}

onSqlite('while the service runs on SQLite', () => {
  it.each([[['-wal']], [['-shm']], [['-wal', '-shm']]])(
    'removing %j stops code 200, and loses nothing that had it',
    async (suffixes) => {
      const { receiver, path } = await startWithUser();
      for (const suffix of suffixes) rmSync(path + suffix);
      await expectRefusal(receiver, `${suffixes[0]} was removed`);
      expect(await (await startOn(asAfterKill(path))).list('/users')).toHaveLength(1);
    },
  );

  it('a removed log is saved without waiting for a callback', async () => {
    const { path } = await startWithUser();
    rmSync(`${path}-wal`);
    await eventually(async () =>
      expect(await countRows(`sqlite:${asAfterKill(path)}`, 'oneaccess_users')).toBe(1),
    );
  });

  it('a log that is removed in the middle of a transaction fails that event', async () => {
    const handle = () => rmSync(`${pathOf(receiver)}-wal`);
    const receiver = await startReceiver({
      handlers: [{ name: 'tidy', on: '*', phase: 'before-commit', handle }],
    });
    await expectRefusal(receiver, '-wal was removed');
  });

  it('a log that is removed from a folder that had long been unchanged stops code 200', async () => {
    const { receiver, path } = await startWithUser();
    await eventually(() =>
      expect(Date.now() - statSync(dirname(path)).ctimeMs).toBeGreaterThan(2100),
    );
    await receiver.accept('CREATE_USER', { username: 'settled' });
    rmSync(`${path}-wal`);
    await expectRefusal(receiver, '-wal was removed');
  });

  it('a moved folder stops code 200 until it is back', async () => {
    const { receiver, path } = await startWithUser();
    const elsewhere = join(scratchFolder(), 'moved');
    renameSync(dirname(path), elsewhere);
    await expectRefusal(receiver, 'Put it back');
    renameSync(elsewhere, dirname(path));
    await receiver.accept('CREATE_USER', { username: 'second' });
  });

  it.each([
    ['moved', renameSync, 'was removed or replaced'],
    ['copied', copyFileSync, 'was overwritten'],
  ])(
    'a backup that is %s over the database stops code 200, and stays whole',
    async (_, put, cause) => {
      const { receiver, path } = await startWithUser();
      const backup = await backupOf(receiver);
      await receiver.accept('CREATE_USER', { username: 'second' });
      put(backup, path);
      await expectRefusal(receiver, cause);
      await receiver.stop();
      await expect(startOn(path)).rejects.toThrow(`remove ${path}-wal`);
      rmSync(`${path}-wal`);
      expect(await (await startOn(path)).list('/users')).toHaveLength(1);
    },
  );

  it('an older plain copy over the database stops code 200', async () => {
    const { receiver, path } = await startWithUser();
    copyFileSync(await olderCopyOf(receiver), path);
    await expectRefusal(receiver, 'was overwritten');
  });

  it('an emptied log stops code 200', async () => {
    const { receiver, path } = await startWithUser();
    truncateSync(`${path}-wal`);
    expect((await receiver.send('CREATE_USER', { username: 'second' })).code).toBe('500');
  });

  it('a log of zeros, as a power cut can leave, is no fault', async () => {
    const { receiver, path } = await startWithUser();
    await receiver.stop();
    writeFileSync(`${path}-wal`, Buffer.alloc(8192));
    await (await startOn(path)).accept('CREATE_USER', { username: 'second' });
  });

  it('a symbolic link, a checkpoint and a VACUUM by another program do no harm', async () => {
    const [link, { path }] = [newPath(), await startWithUser()];
    symlinkSync(path, link);
    const receiver = await startOn(link);
    await olderCopyOf(receiver);
    for (const statement of [
      'DELETE FROM oneaccess_events',
      'VACUUM',
      'PRAGMA wal_checkpoint(TRUNCATE)',
    ]) {
      await sql(receiver.databaseUrl, statement);
      await receiver.accept('CREATE_USER', { username: statement });
    }
  });
});

onSqlite('the start on SQLite', () => {
  it('is refused when a log has lost its database, and the log is kept', async () => {
    const path = asAfterKill((await startWithUser()).path);
    renameSync(path, `${path}.moved`);
    await expect(startOn(path)).rejects.toThrow('put that database back');
    renameSync(`${path}.moved`, path);
    expect(await (await startOn(path)).list('/users')).toHaveLength(1);
  });

  it('is refused, again and again, when an older plain copy has met the log', async () => {
    const { receiver, path: original } = await startWithUser();
    const copy = await olderCopyOf(receiver);
    const path = asAfterKill(original);
    await eventually(() => {
      copyFileSync(copy, path);
      expect(statSync(path).ctimeMs).toBeGreaterThan(statSync(`${path}-wal`).mtimeMs);
    });
    await expect(startOn(path)).rejects.toThrow('oneaccess-receiver restore FILE');
    await expect(startOn(path)).rejects.toThrow('oneaccess-receiver restore FILE');
  });

  it('is refused, like every callback, from when a read has met corruption until a restore', async () => {
    const { receiver, path } = await startWithUser();
    const backup = await backupOf(receiver);
    const [{ rootpage }] = await sql(
      receiver.databaseUrl,
      `SELECT rootpage FROM sqlite_master WHERE name = 'oneaccess_organizations_parent'`,
    );
    await receiver.stop();
    writeFileSync(path, readFileSync(path).fill(0xff, (rootpage - 1) * 4096, rootpage * 4096));

    const damaged = await startOn(path);
    expect((await damaged.api('/organizations?parentId=a')).status).toBe(500);
    await expectRefusal(damaged, 'The database is corrupt');
    await damaged.stop();
    await expect(startOn(path)).rejects.toThrow('is corrupt');

    copyFileSync(backup, path);
    await (await startOn(path)).accept('CREATE_USER', { username: 'second' });
  });
});

it('gives the turn to write to one of two that have both found it free', () => {
  const path = join(scratchFolder(), 'test.db');
  const [first, second] = [new WriteTurn(path), new WriteTurn(path)];
  afterTest(() => [first, second].forEach((turn) => turn.close()));
  expect([first.isFree(), second.isFree()]).toEqual([true, true]);
  expect([first.take(), second.take()]).toEqual([true, false]);
  second.release();
  expect(second.isFree()).toBe(false);
  first.release();
  expect(second.isFree()).toBe(true);
});
