import { posix } from 'node:path';
import { ConfigurableModuleBuilder, type DynamicModule, type Type } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import type { EntitySchema } from 'typeorm';
import type { AccountsHandler } from './access/handlers/accounts.interface.js';
import type { OneAccessHandler } from './access/handlers/handler.interface.js';
import { CallbackController } from './intake/callback/callback.controller.js';
import { ownRoute } from './intake/callback/own-route.js';
import { ENTITIES } from './operations/operations.module.js';
import { SetupError } from './platform/common/errors.js';
import { MODULE_OPTIONS } from './platform/config/module-options.js';
import { settingsFromOptions } from './platform/config/options.js';
import type { SettingOptions } from './platform/config/setting-options.interface.js';
import { Settings } from './platform/config/settings.js';
import { PlatformModule } from './platform/platform.module.js';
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

const settingsProvider = {
  provide: Settings,
  inject: [MODULE_OPTIONS, ModulesContainer],
  useFactory(options: SettingOptions, modules: ModulesContainer): Settings {
    // Here, since everything else waits for the settings: no database is opened in vain.
    if ([...modules.values()].filter((module) => module.hasProvider(MODULE_OPTIONS)).length > 1) {
      throw new SetupError(
        'OneAccessModule is configured twice. Run one process and one database for each OneAccess application. To use DirectoryService in several modules, set isGlobal: true.',
      );
    }
    return settingsFromOptions(Settings, options);
  },
};

function withPlatformAndRoutes(
  definition: DynamicModule,
  { api, apiPath, isGlobal }: Extras,
): DynamicModule {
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
    module: definition.module,
    global: isGlobal,
    imports: [
      PlatformModule.register(ENTITIES, {
        imports: definition.imports,
        providers: [...(definition.providers ?? []), settingsProvider],
      }),
    ],
    controllers: [callback.controller, ...resources.map(({ route }) => route.controller)],
    providers: [paths],
  };
}

export const { ConfigurableModuleClass } = new ConfigurableModuleBuilder<OneAccessOptions>({
  optionsInjectionToken: MODULE_OPTIONS,
})
  .setClassMethodName('forRoot')
  .setExtras<Extras>({ api: false, isGlobal: false }, withPlatformAndRoutes)
  .build();
