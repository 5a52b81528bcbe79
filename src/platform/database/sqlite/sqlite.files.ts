// What SQLite does not check about its own files. A few header fields are read, by the offsets of
// sqlite.org/fileformat2.html, because no PRAGMA shows these faults: it answers from the connection's
// cache or the log. Nor do sizes and times, which another process's checkpoint changes as well.
import {
  type BigIntStats,
  closeSync,
  existsSync,
  lchownSync,
  openSync,
  readSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { SetupError } from '../../common/errors.js';

/** Two changes to a folder that are closer together than this may be given the same time. */
const COARSEST_CLOCK_MS = 2000;

/** SQLite keeps its other files beside the target of a symbolic link. */
export function realPathOf(path: string): string {
  return existsSync(path) ? realpathSync(path) : path;
}

/** SQLite would let everyone read a database that it makes. Its log takes the database's mode. */
export function createPrivately(path: string): void {
  // Closing a file that is there would drop this process's locks on it.
  if (!existsSync(path)) closeSync(openSync(path, 'a', 0o600));
}

/**
 * Gives what root has made to the owner of `model`, or if that is absent of its folder, so that the
 * service can open it. SQLite does the same for its log.
 */
export function giveToOwner(file: string, model: string): void {
  if (process.geteuid?.() !== 0) return;
  const { uid, gid } = statSync(existsSync(model) ? model : dirname(model));
  try {
    // It follows no symbolic link, since the folder is not root's own.
    lchownSync(file, uid, gid);
  } catch {
    // Some containers and file systems do not let even root do that.
  }
}

/**
 * Refuses a log that cannot be this database's. SQLite would apply it all the same, which undoes a
 * restore or corrupts the file. Beside a missing database, it would delete the log.
 */
export function assertOwnLog(path: string): void {
  if (!hasForeignLog(path)) return;
  throw new SetupError(
    `${path}-wal holds the last events of a database that is no longer at ${path}. To keep them, put that database back. To go back to a backup, stop the service and run: oneaccess-receiver restore FILE. To go on without them, stop the service and remove ${path}-wal and ${path}-shm.`,
  );
}

export function hasForeignLog(path: string): boolean {
  if (!statOf(`${path}-wal`)?.size) return false;
  if (!existsSync(path)) return true;
  const file = openSync(path, 'r');
  const isOwn = usesLog(headOf(file));
  closeSync(file);
  return !isOwn;
}

export function inodeOf(path: string): bigint | undefined {
  return statOf(path)?.ino;
}

/** A copy may have been put in the database's place. A checkpoint just before a kill looks the same. */
export function hasChangedSinceLog(path: string): boolean {
  const [database, log] = [statOf(path), statOf(`${path}-wal`)];
  return Boolean(database && log?.size && database.ctimeNs > log.mtimeNs);
}

/**
 * The files that the writer has open. SQLite goes on committing to them whatever has become of
 * them, although the next start would not find those commits.
 */
export class OpenFiles {
  private readonly database: OpenFile;
  private readonly log: OpenFile;
  private readonly index: OpenFile;
  private highestAge = 0n;
  /** As it was when the log was last found in its place. */
  private folderChangedAt: bigint | undefined;

  constructor(path: string) {
    this.database = openFile(path);
    this.log = openFile(`${realPathOf(path)}-wal`);
    this.index = openFile(`${realPathOf(path)}-shm`);
  }

  /** Changes with each commit, whoever makes it. `data_version` stands still during a transaction. */
  get commits(): number {
    return headOf(this.index.file).readUInt32LE(8);
  }

  /** The path of a file that has been removed, renamed or replaced by another. */
  displaced(): string | undefined {
    const isDisplaced = ({ path, inode }: OpenFile): boolean => statOf(path)?.ino !== inode;
    if (isDisplaced(this.database)) return this.database.path;
    // Once the log's times have been looked at, Linux has to sync its inode with the next commit,
    // which costs a tenth of a callback. So it is left alone while its folder's entries are unchanged.
    const folder = statOf(dirname(this.log.path));
    if (folder && folder.ctimeNs === this.folderChangedAt) return undefined;
    const displaced = [this.log, this.index].find(isDisplaced);
    const isSettled = folder && Date.now() - Number(folder.ctimeMs) > COARSEST_CLOCK_MS;
    this.folderChangedAt = isSettled && !displaced ? folder.ctimeNs : undefined;
    return displaced?.path;
  }

  /** The path of a file that has been emptied, or had something copied over it. */
  overwritten(): string | undefined {
    const header = headOf(this.database.file);
    if (!usesLog(header) || ageOf(header) < this.highestAge) return this.database.path;
    this.highestAge = ageOf(header);
    // Commits to a log that was emptied leave a hole in the place of its header.
    const start = Buffer.alloc(1);
    const hasHole = readSync(this.log.file, start, { position: 0 }) === 1 && start[0] === 0;
    const hasCommits = (): boolean => headOf(this.index.file).readUInt32LE(16) !== 0;
    return hasHole && hasCommits() ? this.log.path : undefined;
  }

  /** Only after the connections have closed, since this drops their locks. */
  close(): void {
    for (const { file } of [this.database, this.log, this.index]) closeSync(file);
  }
}

interface OpenFile {
  path: string;
  file: number;
  inode: bigint;
}

function openFile(path: string): OpenFile {
  return { path, file: openSync(path, 'r'), inode: statSync(path, { bigint: true }).ino };
}

function statOf(path: string): BigIntStats | undefined {
  return statSync(path, { bigint: true, throwIfNoEntry: false });
}

function headOf(file: number): Buffer {
  const head = Buffer.alloc(64);
  readSync(file, head, { position: 0 });
  return head;
}

/** True of every database that we have written to, and of no copy that `backup` has made. */
function usesLog(header: Buffer): boolean {
  return header[18] === 2;
}

/**
 * A number that never falls in a database's life, so an older copy shows. It is the count of pages
 * below the schema's version: only VACUUM lowers the first, and that raises the second.
 */
function ageOf(header: Buffer): bigint {
  const shrinksByItself = header.readUInt32BE(52) !== 0;
  const pages = shrinksByItself ? 0 : header.readUInt32BE(28);
  return (BigInt(header.readUInt32BE(40)) << 32n) + BigInt(pages);
}
