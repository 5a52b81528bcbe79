import { Injectable } from '@nestjs/common';
import { chunksOf, letOthersWrite } from '../../platform/database/transaction.js';
import { OneAccessError } from '../../protocol/oneaccess.error.js';
import { EventRecorder } from './event.recorder.js';
import { faultAt, type ImportRow, type RowFault } from './import.checker.js';

const ROWS_A_COMMIT = 128;

/** Brings in records under the ids that they have. It adds, and never overwrites. */
@Injectable()
export class Importer {
  constructor(private readonly recorder: EventRecorder) {}

  /** A fault here means that a callback has taken the row's key since it was checked. */
  async store(
    rows: readonly ImportRow[],
    onProgress: (done: number, step: number) => void,
  ): Promise<{ imported: number; faults: RowFault[] }> {
    const faults: RowFault[] = [];
    let [imported, done] = [0, 0];
    const store = async (row: ImportRow): Promise<void> => {
      try {
        if (await this.recorder.import(row.command)) imported += 1;
      } catch (error) {
        if (!(error instanceof OneAccessError)) throw error;
        faults.push(faultAt(row, error.message));
      }
    };
    for (const chunk of chunksOf(rows, ROWS_A_COMMIT)) {
      await Promise.all(chunk.map(store));
      onProgress((done += chunk.length), chunk.length);
      await letOthersWrite();
    }
    return { imported, faults };
  }
}
