// The baseline: what a team would write by hand. Nest, and one TypeORM repository transaction for
// each request, one at a time, at our durability. It keeps no journal and notices no duplicate.
import { randomUUID } from 'node:crypto';
import { DataSource, EntitySchema } from 'typeorm';
import { serveWithNest } from './nest-app.js';

const text = { type: 'text', nullable: true };
const User = new EntitySchema({
  name: 'users',
  columns: {
    id: { type: 'text', primary: true },
    username: { type: 'text', unique: true },
    name: text,
    email: text,
    mobile: text,
    organizationId: text,
    title: text,
    disabled: { type: 'boolean' },
  },
});

const dataSource = await new DataSource({
  type: 'sqlite',
  database: process.env.DATABASE_URL.slice('sqlite:'.length),
  entities: [User],
  synchronize: true,
  enableWAL: true,
}).initialize();
await dataSource.query('PRAGMA synchronous = FULL');

let last = Promise.resolve();

await serveWithNest(async (fields) => {
  last = last.then(() =>
    dataSource.transaction(async (manager) => {
      const users = manager.getRepository(User);
      const known = await users.findOneBy({ username: fields.username });
      return users.save({ ...fields, id: known?.id ?? randomUUID() });
    }),
  );
  return (await last).id;
});
