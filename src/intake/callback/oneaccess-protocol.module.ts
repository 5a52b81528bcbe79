import { ConfigurableModuleBuilder, Inject, Module, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { assertExpress } from '../../platform/common/express.js';
import { settingsFromOptions } from '../../platform/config/options.js';
import { ProtocolSettings } from '../../platform/config/protocol.settings.js';
import type { OneAccessProtocolOptions } from '../../platform/config/setting-options.interface.js';
import { CallbackLog } from './callback.log.js';

const { ConfigurableModuleClass, MODULE_OPTIONS_TOKEN } =
  new ConfigurableModuleBuilder<OneAccessProtocolOptions>().setClassMethodName('forRoot').build();

/** Configures the guard, interceptor, pipe and filter for your own controller. It stores nothing. */
@Module({
  providers: [
    {
      provide: ProtocolSettings,
      inject: [MODULE_OPTIONS_TOKEN],
      useFactory: (options: OneAccessProtocolOptions) =>
        settingsFromOptions(ProtocolSettings, options),
    },
    CallbackLog,
  ],
  exports: [ProtocolSettings, CallbackLog],
})
export class OneAccessProtocolModule extends ConfigurableModuleClass implements OnModuleInit {
  @Inject() private readonly adapterHost!: HttpAdapterHost;

  onModuleInit(): void {
    assertExpress(this.adapterHost, 'OneAccessProtocolModule');
  }
}
