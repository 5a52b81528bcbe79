import { MIGRATIONS } from '../../migrations/index.js';

// A replica of the release before, which is 0.3.0 for a new migration, goes on writing while a newer
// one migrates, and knows no new column.
it.each(MIGRATIONS.slice(1))(
  '%p only adds what an older writer can leave out',
  async (Migration) => {
    const statements: string[] = [];
    const runner = {
      connection: { options: { type: 'postgres' } },
      query: (sql) => statements.push(sql),
    };
    await new Migration().up(runner as any);
    // A rule on a new table binds no older writer.
    const newTables = statements.flatMap((sql) => /^CREATE TABLE (\w+)/.exec(sql)?.[1] ?? []);
    const isOnNewTable = (sql: string) =>
      newTables.includes(/^CREATE UNIQUE INDEX \w+\s+ON (\w+)/.exec(sql)?.[1] ?? '');
    expect(
      statements
        .filter((sql) => !isOnNewTable(sql))
        .filter(
          (sql) => !/^CREATE (TABLE|INDEX)|^ALTER TABLE \w+ ADD COLUMN (?!.*NOT NULL$)/.test(sql),
        ),
    ).toEqual([]);
  },
);
