import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { chunksOf } from '../../platform/database/transaction.js';
import type { Command } from '../../records/directory/changes/command.interface.js';
import { parentsFirst } from '../../records/directory/parents-first.js';
import { liveRows, storedRows } from '../../records/directory/stored-records.js';

interface Place {
  line: number;
  /** In a workbook only. */
  sheet?: string;
}

/** An update that names its record's id, with its place in the file. */
export interface ImportRow extends Place {
  command: Command;
}

export interface RowFault extends Place {
  message: string;
}

type Kind = Command['kind'];

/** Checks a file's rows against each other and against the directory. It changes nothing. */
@Injectable()
export class ImportChecker {
  constructor(private readonly database: Database) {}

  /** The rows whose id is new, in the order to store them, and what the directory's rules refuse. */
  async check(
    kind: Kind,
    rows: readonly ImportRow[],
  ): Promise<{ fresh: ImportRow[]; faults: RowFault[] }> {
    const faults = [...repeats(rows, 'id'), ...repeats(rows, kind.key)];
    const fresh: ImportRow[] = [];
    const { reader } = this.database;
    for (const chunk of chunksOf(rows)) {
      const valuesOf = (name: string): string[] => chunk.map((row) => fieldOf(row, name) ?? '');
      const stored = await storedRows(reader, kind, valuesOf('id'), valuesOf(kind.key));
      const ids = new Set(stored.map(({ id }) => id));
      const holders = new Map(
        stored
          .filter(({ deletedAt }) => !deletedAt)
          .map((row) => [row[kind.key] as unknown, row.id]),
      );
      for (const row of chunk.filter((one) => !ids.has(idOf(one)))) {
        const holder = holders.get(fieldOf(row, kind.key));
        const message = `${String(kind.key)} belongs to another ${kind.noun}, whose id is ${holder ?? ''}`;
        if (holder) faults.push(faultAt(row, message));
        else fresh.push(row);
      }
    }
    if (!kind.parentOf) return { fresh, faults };

    const ordered = await this.inTreeOrder(kind, fresh);
    const placed = new Set(ordered);
    const message = 'parentId leads into a cycle of organizations';
    const cyclic = fresh.filter((row) => !placed.has(row)).map((row) => faultAt(row, message));
    return { fresh: ordered, faults: [...faults, ...cyclic] };
  }

  private async inTreeOrder(kind: Kind, fresh: readonly ImportRow[]): Promise<ImportRow[]> {
    const stored = await liveRows(this.database.reader, kind);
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

export function faultAt({ line, sheet }: Place, message: string): RowFault {
  return { line, sheet, message };
}

function repeats(rows: readonly ImportRow[], name: string): RowFault[] {
  const firstRows = new Map<string | undefined, Place>();
  return rows.flatMap((row) => {
    const value = fieldOf(row, name);
    const first = firstRows.get(value);
    if (value !== undefined && !first) firstRows.set(value, row);
    if (!first) return [];
    const sheet = first.sheet === row.sheet ? '' : ` of the sheet "${first.sheet ?? ''}"`;
    return faultAt(row, `${name} is the same as in row ${first.line}${sheet}`);
  });
}
