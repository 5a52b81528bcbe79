import { Module, type OnApplicationShutdown } from '@nestjs/common';
import { OneAccessModule } from 'oneaccess-receiver';
import { DataSource } from 'typeorm';
import { Account } from './account.entity.js';
import { AccountsService } from './accounts.service.js';
import { ColleaguesController } from './colleagues.controller.js';
import { WikiAccount } from './wiki-account.entity.js';
import { WikiAccounts } from './wiki.accounts.js';

const databaseFile = (): string => process.env.APP_DATABASE_FILE ?? 'data/app.db';

/** Stands for the connection and the migrations that the application already has. */
async function connect(): Promise<DataSource> {
  const dataSource = new DataSource({
    type: 'sqlite',
    database: databaseFile(),
    entities: [Account, WikiAccount],
  });
  await dataSource.initialize();
  await dataSource.query('CREATE TABLE IF NOT EXISTS accounts (id TEXT PRIMARY KEY, login TEXT)');
  await dataSource.query(
    `CREATE TABLE IF NOT EXISTS wiki_accounts (
      id INTEGER PRIMARY KEY AUTOINCREMENT, username TEXT UNIQUE COLLATE NOCASE, department TEXT, active BOOLEAN)`,
  );
  return dataSource;
}

@Module({
  imports: [
    // The token and the keys are left out, so they come from the ONEACCESS_* variables.
    OneAccessModule.forRootAsync({
      console: true,
      monitoring: true,
      useFactory: () => ({
        databaseUrl: `sqlite:${databaseFile()}`,
        // Two SQLite libraries in one process must never open the same file.
        sqliteDriver: 'sqlite3',
        entities: [Account],
      }),
    }),
  ],
  controllers: [ColleaguesController],
  providers: [AccountsService, WikiAccounts, { provide: DataSource, useFactory: connect }],
})
export class AppModule implements OnApplicationShutdown {
  constructor(private readonly dataSource: DataSource) {}

  async onApplicationShutdown(): Promise<void> {
    await this.dataSource.destroy();
  }
}
