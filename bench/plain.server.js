// The least that a Nest receiver on SQLite can do: one prepared insert, at our durability. It has no
// validation, receipt or journal.
import { randomUUID } from 'node:crypto';
import { DatabaseSync } from 'node:sqlite';
import { serveWithNest } from './nest-app.js';

const database = new DatabaseSync(process.env.DATABASE_URL.slice('sqlite:'.length));
database.exec(`
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = FULL;
  CREATE TABLE users (id TEXT PRIMARY KEY, username TEXT UNIQUE, fields TEXT)`);
const insert = database.prepare('INSERT INTO users VALUES (?, ?, ?)');

await serveWithNest((fields) => {
  const id = randomUUID();
  insert.run(id, fields.username, JSON.stringify(fields));
  return id;
});
