import type { MigrationInterface, QueryRunner } from 'typeorm';
import { extendLinksAndLedger } from './accounts.js';
import { catchUp } from './catch-up.js';
import { reshapeDeliveries } from './deliveries.js';
import { reshapeHandlers } from './handlers.js';
import { dropSecondEmailIndex } from './indexes.js';
import { keepOnlyCodes } from './messages.js';
import { addTallies } from './refusals.js';
import { listRestoreSteps } from './restore.js';
import { Sql } from './sql.js';
import { addOperatorsAndTrail } from './trail.js';

/** No earlier release can run on the result. It imports nothing of src/, which goes on changing. */
export class SimplifySchema1798675200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const sql = new Sql(runner);
    await catchUp(sql);
    await keepOnlyCodes(sql);
    await reshapeDeliveries(sql);
    await reshapeHandlers(sql);
    await listRestoreSteps(sql);
    await addOperatorsAndTrail(sql);
    await extendLinksAndLedger(sql);
    await addTallies(sql);
    await dropSecondEmailIndex(sql);

    await sql.each(
      'DROP INDEX oneaccess_links_person',
      `DELETE FROM oneaccess_notes WHERE id IN
        ('caught-up', 'caught_up_through', 'earlier-leftovers-marked', 'unchecked-signatures', 'last-restore')`,
    );
    await sql.changeNote('alerts', (chat: { told: { kind: string }[] }) => {
      chat.told = chat.told.filter(({ kind }) => kind !== 'signature-unchecked');
    });
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
  }
}
