import { posix } from 'node:path';
import { ConfigurableModuleBuilder, type DynamicModule, type Type } from '@nestjs/common';
import type { EntitySchema } from 'typeorm';
import type { AccountsHandler } from './access/handlers/accounts.interface.js';
import type { OneAccessHandler } from './access/handlers/handler.interface.js';
import { CallbackController } from './intake/callback/callback.controller.js';
import { ownRoute } from './intake/callback/own-route.js';
import { MODULE_OPTIONS } from './platform/config/config.providers.js';
import type { SettingOptions } from './platform/config/setting-options.interface.js';
import { Settings } from './platform/config/settings.js';
import { DEFAULT_API_PATH, resourceOf } from './surfaces/api/api-controller.decorator.js';
import { API_CONTROLLERS } from './surfaces/api/api.controllers.js';

export interface OneAccessOptions extends SettingOptions {
  handlers?: readonly (OneAccessHandler | AccountsHandler)[];
  /** Where `api` serves, below the application's global prefix. @default 'api/v1' */
  apiPath?: string;
  /** Entities for before-commit handlers to use with `context.manager`. You make their tables. */
  entities?: readonly (Type | EntitySchema)[];
}

/** These shape the module, so with `forRootAsync` they stand beside the factory. */
interface Extras {
  /** Adds the routes under `apiPath`, which `apiToken` and `adminToken` open. @default false */
  api?: boolean;
  apiPath?: OneAccessOptions['apiPath'];
  /** Makes `DirectoryService` injectable in every module. @default false */
  isGlobal?: boolean;
}

function withRoutes(definition: DynamicModule, { api, apiPath, isGlobal }: Extras): DynamicModule {
  const callback = ownRoute(CallbackController);
  const resources = (api ? API_CONTROLLERS : []).map((controller) => ({
    name: resourceOf(controller),
    route: ownRoute(controller),
  }));
  const mount = ({ callbackPaths }: Settings, options: OneAccessOptions): void => {
    callback.mountAt(callbackPaths);
    const base = apiPath ?? options.apiPath ?? DEFAULT_API_PATH;
    for (const { name, route } of resources) route.mountAt([posix.join(base, name)]);
  };
  const paths = { provide: Symbol('PATHS'), useFactory: mount, inject: [Settings, MODULE_OPTIONS] };
  return {
    ...definition,
    global: isGlobal,
    controllers: [callback.controller, ...resources.map(({ route }) => route.controller)],
    providers: [...(definition.providers ?? []), paths],
  };
}

export const { ConfigurableModuleClass } = new ConfigurableModuleBuilder<OneAccessOptions>({
  optionsInjectionToken: MODULE_OPTIONS,
})
  .setClassMethodName('forRoot')
  .setExtras<Extras>({ api: false, isGlobal: false }, withRoutes)
  .build();
