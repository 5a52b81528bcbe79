import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { In, IsNull } from 'typeorm';
import { Database } from '../database/database.js';
import { chunksOf } from '../database/transaction.js';
import type { Command } from '../directory/command.interface.js';
import { parentsFirst } from '../directory/parents-first.js';
import type { DirectoryRecord, Row } from '../directory/records.js';
import { OneAccessError } from '../protocol/oneaccess.error.js';
import { EventRecorder } from './event.recorder.js';

const ROWS_A_COMMIT = 128;
/** Between two commits, so that a receiver in another process gets the lock for its callbacks. */
const GAP_MS = 3;

/** An update that names its record's id, with its place in the file. */
export interface ImportRow {
  line: number;
  command: Command;
}

export interface RowFault {
  line: number;
  message: string;
}

type Kind = Command['kind'];

/** Brings in records under the ids that they have. It adds, and never overwrites. */
@Injectable()
export class Importer {
  constructor(
    private readonly database: Database,
    private readonly recorder: EventRecorder,
  ) {}

  /** The rows whose id is new, in the order to store them, and what the directory's rules refuse. */
  async check(
    kind: Kind,
    rows: readonly ImportRow[],
  ): Promise<{ fresh: ImportRow[]; faults: RowFault[] }> {
    const faults = [...repeats(rows, 'id'), ...repeats(rows, kind.key)];
    const fresh: ImportRow[] = [];
    const { manager } = this.database.reader;
    for (const chunk of chunksOf(rows)) {
      const among = (name: string): object => ({
        [name]: In(chunk.map((row) => fieldOf(row, name) ?? '')),
      });
      const stored = await manager.findBy(kind.entity, [among('id'), among(kind.key)]);
      const ids = new Set(stored.map(({ id }) => id));
      const holders = new Map(
        stored
          .filter(({ deletedAt }) => !deletedAt)
          .map((row) => [row[kind.key] as unknown, row.id]),
      );
      for (const row of chunk.filter((one) => !ids.has(idOf(one)))) {
        const holder = holders.get(fieldOf(row, kind.key));
        const message = `${String(kind.key)} belongs to another ${kind.noun}, whose id is ${holder ?? ''}`;
        if (holder) faults.push({ line: row.line, message });
        else fresh.push(row);
      }
    }
    if (!kind.parentOf) return { fresh, faults };

    const ordered = await this.inTreeOrder(kind, fresh);
    const placed = new Set(ordered);
    const message = 'parentId leads into a cycle of organizations';
    const cyclic = fresh.filter((row) => !placed.has(row)).map(({ line }) => ({ line, message }));
    return { fresh: ordered, faults: [...faults, ...cyclic] };
  }

  /** A fault here means that a callback has taken the row's key since it was checked. */
  async store(
    rows: readonly ImportRow[],
    onProgress: (done: number, step: number) => void,
  ): Promise<{ imported: number; faults: RowFault[] }> {
    const faults: RowFault[] = [];
    let [imported, done] = [0, 0];
    const store = async ({ line, command }: ImportRow): Promise<void> => {
      try {
        if (await this.recorder.import(command)) imported += 1;
      } catch (error) {
        if (!(error instanceof OneAccessError)) throw error;
        faults.push({ line, message: error.message });
      }
    };
    for (const chunk of chunksOf(rows, ROWS_A_COMMIT)) {
      await Promise.all(chunk.map(store));
      onProgress((done += chunk.length), chunk.length);
      await sleep(GAP_MS);
    }
    return { imported, faults };
  }

  private async inTreeOrder(kind: Kind, fresh: readonly ImportRow[]): Promise<ImportRow[]> {
    const stored: Row<DirectoryRecord>[] = await this.database.reader.manager.findBy(kind.entity, {
      deletedAt: IsNull(),
    });
    const links = [
      ...stored.map((record) => ({
        id: record.id,
        parentId: kind.parentOf?.(record),
        row: undefined,
      })),
      ...fresh.map((row) => ({ id: idOf(row), parentId: fieldOf(row, 'parentId'), row })),
    ];
    return parentsFirst(links).flatMap(({ row }) => row ?? []);
  }
}

function fieldOf({ command }: ImportRow, name: string): string | undefined {
  return (command.fields as Record<string, string | null | undefined>)[name] || undefined;
}

function idOf(row: ImportRow): string {
  return fieldOf(row, 'id') as string;
}

function repeats(rows: readonly ImportRow[], name: string): RowFault[] {
  const firstLines = new Map<string | undefined, number>();
  return rows.flatMap((row) => {
    const value = fieldOf(row, name);
    const first = firstLines.get(value);
    if (value !== undefined && first === undefined) firstLines.set(value, row.line);
    return first === undefined
      ? []
      : { line: row.line, message: `${name} is the same as in row ${first}` };
  });
}
