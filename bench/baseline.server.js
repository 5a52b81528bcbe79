// The baseline: what a team would write by hand. Nest, and one TypeORM repository transaction for
// each request, one at a time, at our durability. It keeps no journal and notices no duplicate.
import { randomUUID } from 'node:crypto';
import { Controller, HttpCode, Module, Post, Req } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DataSource, EntitySchema } from 'typeorm';
import { announce, openEvent, replyWith } from './open-event.js';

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

class CallbackController {
  #last = Promise.resolve();

  async receive({ headers, body }) {
    const fields = openEvent(headers.authorization, body);
    this.#last = this.#last.then(() =>
      dataSource.transaction(async (manager) => {
        const users = manager.getRepository(User);
        const known = await users.findOneBy({ username: fields.username });
        return users.save({ ...fields, id: known?.id ?? randomUUID() });
      }),
    );
    return replyWith((await this.#last).id);
  }
}
class AppModule {}

// Plain JavaScript has no decorator syntax.
const { prototype } = CallbackController;
Req()(prototype, 'receive', 0);
const descriptor = Object.getOwnPropertyDescriptor(prototype, 'receive');
Reflect.decorate([Post(), HttpCode(200)], prototype, 'receive', descriptor);
Controller('callback')(CallbackController);
Module({ controllers: [CallbackController] })(AppModule);

const app = await NestFactory.create(AppModule, { logger: false });
announce(await app.listen(0, '127.0.0.1'));
