import {
  chownSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { backUp } from '../../support/backup.js';
import { scratchFolder } from '../../support/cleanup.js';
import { onPostgres, onSqlite, scratchDatabase, sql } from '../../support/database.js';
import { startReceiver, type Receiver } from '../../support/receiver.js';
import { warmCli } from '../../support/warm-cli.js';

const newPath = () => join(scratchFolder(), 'test.db');
const startOn = (path: string) => startReceiver({ databaseUrl: `sqlite:${path}` });
const usernames = async ({ list }: Receiver) => (await list('/users')).map((one) => one.username);
const restore = (url: string, ...args: string[]) =>
  warmCli(['restore', ...args], { env: { DATABASE_URL: url } });
const refusal = (cause: string) => ({ status: 1, stderr: expect.stringContaining(cause) });

/** A running service that has `early` and `late`, and a backup that has only `early`. */
async function startWithBackup() {
  const receiver = await startReceiver();
  await receiver.accept('CREATE_USER', { username: 'early' });
  const backup = await backUp(receiver);
  await receiver.accept('CREATE_USER', { username: 'late' });
  const url = receiver.databaseUrl;
  return { receiver, backup, url, path: url.slice('sqlite:'.length) };
}

/** The files as a kill at this moment would leave them, under another path. */
function asAfterKill(path: string) {
  const copy = newPath();
  for (const suffix of ['', '-wal', '-shm']) copyFileSync(path + suffix, copy + suffix);
  return copy;
}

async function expectRestored(path: string) {
  const receiver = await startOn(path);
  expect(await usernames(receiver)).toEqual(['early']);
  await receiver.accept('CREATE_USER', { username: 'next' });
  expect((await receiver.api('/events?after=2')).status).toBe(410);
}

onSqlite('restore FILE', () => {
  it('keeps what it replaces, with the events of its log, and that can be restored in turn', async () => {
    const { backup, path: original } = await startWithBackup();
    const [path, bytes] = [asAfterKill(original), readFileSync(backup)];
    const { database, kept } = JSON.parse(
      (await restore(`sqlite:${path}`, backup, '--json')).stdout,
    );
    expect([database, statSync(path).mode & 0o777]).toEqual([path, 0o600]);
    expect(readFileSync(backup).equals(bytes)).toBe(true);
    await expectRestored(path);

    const elsewhere = join(scratchFolder(), 'new', 'test.db');
    expect((await restore(`sqlite:${elsewhere}`, kept)).stdout).toContain('no database before');
    expect(await usernames(await startOn(elsewhere))).toEqual(['early', 'late']);
  });

  it('is refused while a service has the database, which goes on', async () => {
    const { receiver, backup, url, path } = await startWithBackup();
    expect(await restore(url, backup)).toMatchObject(refusal('Stop it first'));
    await receiver.accept('CREATE_USER', { username: 'next' });
    expect(await usernames(receiver)).toEqual(['early', 'late', 'next']);
    expect(readdirSync(dirname(path)).join()).not.toMatch(/partial|replaced/);
  });

  it('checks the copy first, and leaves the database alone if that is not whole or not ours', async () => {
    const { receiver, backup, url, path } = await startWithBackup();
    await receiver.stop();
    const [files, bytes] = [readdirSync(dirname(path)), readFileSync(backup)];
    const fileOf = (content: string | Buffer, file = newPath()) => (
      writeFileSync(file, content),
      file
    );
    const newer = fileOf(bytes);
    await sql(
      `sqlite:${newer}`,
      `INSERT INTO oneaccess_migrations (timestamp, name) VALUES (1, 'Next')`,
    );
    for (const [file, cause] of [
      [newPath(), 'no such file'],
      [scratchFolder(), 'Cannot restore'],
      [fileOf(''), 'not a database of oneaccess-receiver'],
      [fileOf('PGDMP'.repeat(100)), 'not a database'],
      [fileOf(bytes.subarray(0, bytes.length / 2)), 'malformed'],
      [fileOf(Buffer.from(bytes).fill(0xff, 4096 * 4, 4096 * 5)), 'Cannot restore'],
      [newer, 'newer release'],
    ] as const) {
      expect(await restore(url, file)).toMatchObject(refusal(cause));
    }
    expect(readdirSync(dirname(path))).toEqual(files);
    expect(await usernames(await startOn(path))).toEqual(['early', 'late']);
  });

  it('replaces a corrupt database, and moves its log and its marker with it', async () => {
    const { backup, path: original } = await startWithBackup();
    const path = asAfterKill(original);
    writeFileSync(path, readFileSync(path).fill(0xff, 0, 16));
    writeFileSync(`${path}-wal`, 'not a log');
    writeFileSync(`${path}-damaged`, '');
    const { kept } = JSON.parse((await restore(`sqlite:${path}`, backup, '--json')).stdout);
    for (const suffix of ['-wal', '-damaged']) {
      expect([existsSync(path + suffix), existsSync(kept + suffix)]).toEqual([false, true]);
    }
    await expectRestored(path);
  });

  it('is the remedy when a backup has been copied beside the log of a killed service', async () => {
    const { backup, path: original } = await startWithBackup();
    const path = asAfterKill(original);
    copyFileSync(backup, path);
    await expect(startOn(path)).rejects.toThrow('oneaccess-receiver restore FILE');
    expect((await restore(`sqlite:${path}`, backup)).status).toBe(0);
    await expectRestored(path);
  });

  it('cannot see a service whose file was overwritten, but that stores nothing and does no harm', async () => {
    const { receiver, backup, url, path } = await startWithBackup();
    copyFileSync(backup, path);
    expect((await restore(url, backup)).status).toBe(0);
    expect((await receiver.send('CREATE_USER', { username: 'refused' })).code).toBe('500');
    await receiver.stop();
    await expectRestored(path);
  });

  it('replaces what a symbolic link points to', async () => {
    const { receiver, backup, path } = await startWithBackup();
    await receiver.stop();
    const link = newPath();
    symlinkSync(path, link);
    expect((await restore(`sqlite:${link}`, backup)).status).toBe(0);
    await expectRestored(path);
  });

  it('is not needed for a backup to know that it is one', async () => {
    await expectRestored((await startWithBackup()).backup);
  });
});

(process.getuid!() === 0 ? onSqlite : describe.skip)("root leaves a service's files to it", () => {
  const SERVICE = [1000, 1001] as const;
  const filesIn = (folder: string) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
  const notTheServices = (folder: string) =>
    filesIn(folder).filter((file) => {
      const { uid, gid } = statSync(file);
      return uid !== SERVICE[0] || gid !== SERVICE[1];
    });

  it('in a backup and a restore', async () => {
    const { receiver, url, path } = await startWithBackup();
    await receiver.stop();
    for (const file of filesIn(dirname(path))) chownSync(file, ...SERVICE);
    expect((await restore(url, await backUp(receiver))).status).toBe(0);
    expect(notTheServices(dirname(path))).toEqual([]);
  });

  it.each(['test.db', 'new/data/test.db'])(
    'in a restore to %s in its empty folder, and in the next command',
    async (name) => {
      const [{ backup }, folder] = [await startWithBackup(), scratchFolder()];
      chownSync(folder, ...SERVICE);
      for (const argument of [backup, '--done']) {
        expect((await restore(`sqlite:${join(folder, name)}`, argument)).status).toBe(0);
        expect(notTheServices(folder)).toEqual([]);
      }
    },
  );
});

onPostgres('restore FILE', () => {
  it('names the steps for PostgreSQL', async () => {
    expect(await restore(await scratchDatabase(), 'x')).toMatchObject(refusal('pg_restore'));
  });
});

it('restore --mark takes effect in a service that has started too early', async () => {
  const { databaseUrl, accept, api } = await startReceiver();
  await accept('CREATE_USER', { username: 'early' });
  expect(await restore(databaseUrl, '--mark', '--json')).toMatchObject({
    status: 0,
    stdout: '{"marked":true}\n',
  });
  await accept('CREATE_USER', { username: 'next' });
  expect((await api('/events?after=2')).status).toBe(410);
});

it('restore --mark refuses a database that nothing has been restored to', async () => {
  expect(await restore(await scratchDatabase(), '--mark')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no database|none of the receiver's tables/),
  });
});

it.each([[[]], [['file', '--mark']], [['--mark', '--done']]])(
  'restore %j is refused',
  async (args) => {
    expect(await restore(`sqlite:${newPath()}`, ...args)).toMatchObject(refusal('one of'));
  },
);
