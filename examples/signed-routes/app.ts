import { type INestApplication, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { OpenEndpointsModule } from 'oneaccess-receiver/openendpoints';
import { MemoryReplayStore, SsofyModule } from 'oneaccess-receiver/ssofy';
import { UrlSignatureModule } from 'oneaccess-receiver/url-signature';
import { PARTNER_ID, type Settings } from './settings.js';
import { ShopController } from './shop.controller.js';

export function createApp(settings: Settings): Promise<INestApplication> {
  @Module({
    imports: [
      OpenEndpointsModule.forRoot({ secrets: settings.linkSecret }),
      UrlSignatureModule.forRoot({
        origin: settings.origin,
        privateKeys: (publicKey) => (publicKey === PARTNER_ID ? settings.partnerKey : undefined),
      }),
      SsofyModule.forRoot({ secrets: settings.ssofySecret, replayStore: new MemoryReplayStore() }),
    ],
    controllers: [ShopController],
  })
  class AppModule {}

  // A URL signature covers the exact bytes of the body, which Nest keeps only when asked.
  return NestFactory.create(AppModule, { rawBody: true, logger: ['error', 'warn'] });
}
