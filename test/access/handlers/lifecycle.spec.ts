import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { OneAccessModule, OnOneAccessEvent } from '../../../src/index.js';
import { afterTest } from '../../support/cleanup.js';
import { SECRETS } from '../../support/client.js';
import { moduleOf } from '../../support/host.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually } from '../../support/wait.js';

const LAYOUTS = {
  'the root module': (ours, providers) => ({ imports: [ours], providers }),
  'a module imported first': (ours, providers) => ({ imports: [moduleOf({ providers }), ours] }),
  'a module imported last': (ours, providers) => ({ imports: [ours, moduleOf({ providers })] }),
  'a module above a global receiver': (ours, providers) => ({
    imports: [moduleOf({ imports: [{ ...ours, global: true }] }), moduleOf({ providers })],
  }),
};

it.each(Object.keys(LAYOUTS))(
  'calls a provider in %s only between its bootstrap and its destruction',
  async (layout) => {
    const fail = () => Promise.reject(new Error('down'));
    const earlier = await startReceiver({
      handlers: [{ name: 'client', on: '*', handle: fail }],
      retrySchedule: Array(1000).fill('10ms'),
    });
    await earlier.accept('DELETE_USER', { id: 'a' });
    await earlier.stop();

    const steps: string[] = [];
    @Injectable()
    class Client {
      async onApplicationBootstrap() {
        await sleep(400);
        steps.push('ready');
      }

      @OnOneAccessEvent('*', { name: 'client' })
      async handle() {
        steps.push('called');
        await sleep(400);
        steps.push('returned');
      }

      onModuleDestroy() {
        steps.push('destroyed');
      }
    }
    const ours = OneAccessModule.forRoot({ ...SECRETS, databaseUrl: earlier.databaseUrl });
    const app = await NestFactory.create(moduleOf(LAYOUTS[layout](ours, [Client])), {
      logger: false,
    });
    afterTest(() => steps.includes('destroyed') || app.close());
    await app.init();
    await eventually(() => expect(steps).toContain('called'));
    await app.close();
    expect(steps).toEqual(['ready', 'called', 'returned', 'destroyed']);
  },
);
