import { ConfigurableModuleBuilder, type DynamicModule, type Type } from '@nestjs/common';
import type { EntitySchema } from 'typeorm';
import { API_CONTROLLERS } from './api/api.controllers.js';
import { callbackRoute } from './callback/callback.route.js';
import { MODULE_OPTIONS } from './config/config.providers.js';
import type { SettingOptions } from './config/setting-options.interface.js';
import type { OneAccessHandler } from './handlers/handler.interface.js';

export interface OneAccessOptions extends SettingOptions {
  handlers?: readonly OneAccessHandler[];
  /** Entities for before-commit handlers to use with `context.manager`. You make their tables. */
  entities?: readonly (Type | EntitySchema)[];
}

/** These shape the module, so with `forRootAsync` they stand beside the factory. */
interface Extras {
  /** Adds the routes under `/api/v1`, which `apiToken` and `adminToken` open. @default false */
  api?: boolean;
  /** Makes `DirectoryService` injectable in every module. @default false */
  isGlobal?: boolean;
}

function withRoutes(definition: DynamicModule, { api, isGlobal }: Extras): DynamicModule {
  const { controller, provider } = callbackRoute();
  return {
    ...definition,
    global: isGlobal,
    controllers: [controller, ...(api ? API_CONTROLLERS : [])],
    providers: [...(definition.providers ?? []), provider],
  };
}

export const { ConfigurableModuleClass } = new ConfigurableModuleBuilder<OneAccessOptions>({
  optionsInjectionToken: MODULE_OPTIONS,
})
  .setClassMethodName('forRoot')
  .setExtras<Extras>({ api: false, isGlobal: false }, withRoutes)
  .build();
