import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Only adds, so that a replica of the release before can go on writing beside a new one. */
export class KeepAccounts1798156800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE oneaccess_refusals ADD COLUMN coded_hint TEXT');
    await runner.query('ALTER TABLE oneaccess_handlers ADD COLUMN coded_paused_reason TEXT');
    await runner.query('ALTER TABLE oneaccess_leavers ADD COLUMN person TEXT');
    await runner.query('ALTER TABLE oneaccess_leavers ADD COLUMN returned_at TEXT');
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
  }
}
