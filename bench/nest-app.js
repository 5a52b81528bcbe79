import { Controller, HttpCode, Module, Post, Req } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { announce, openEvent, replyWith } from './open-event.js';

/** Nest on Express with one route. `store` takes an event's fields, and returns the record's id. */
export async function serveWithNest(store) {
  class CallbackController {
    async receive({ headers, body }) {
      return replyWith(await store(openEvent(headers.authorization, body)));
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
}
