import { posix } from 'node:path';
import { ConfigurableModuleBuilder, type DynamicModule, type Type } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import type { EntitySchema } from 'typeorm';
import type { AccountsHandler } from './access/handlers/accounts.interface.js';
import type { OneAccessHandler } from './access/handlers/handler.interface.js';
import { CallbackController } from './intake/callback/callback.controller.js';
import { keepOwnAnswers } from './intake/callback/own-answers.js';
import { type OwnRoute, ownRoute } from './intake/callback/own-route.js';
import { RouteLocator } from './intake/callback/route.locator.js';
import { ENTITIES } from './operations/operations.module.js';
import { SetupError } from './platform/common/errors.js';
import { MODULE_OPTIONS } from './platform/config/module-options.js';
import { settingsFromOptions } from './platform/config/options.js';
import type { SettingOptions } from './platform/config/setting-options.interface.js';
import { Settings } from './platform/config/settings.js';
import { PlatformModule } from './platform/platform.module.js';
import { DEFAULT_API_PATH, resourceOf } from './surfaces/api/api-controller.decorator.js';
import { API_CONTROLLERS } from './surfaces/api/api.controllers.js';
import { ConsoleController } from './surfaces/console/console.controller.js';
import { MountedPaths } from './surfaces/console/mounted-paths.js';
import { HealthController } from './surfaces/monitoring/health.controller.js';
import { MetricsController } from './surfaces/monitoring/metrics.controller.js';
import { MetricsService } from './surfaces/monitoring/metrics.service.js';

export interface OneAccessOptions extends SettingOptions {
  handlers?: readonly (OneAccessHandler | AccountsHandler)[];
  /** Where `api` serves, below the application's global prefix. @default 'api/v1' */
  apiPath?: string;
  /** Entities for before-commit handlers to use with `context.manager`. You make their tables. */
  entities?: readonly (Type | EntitySchema)[];
}

/** These shape the module, so with `forRootAsync` they stand beside the factory. */
interface Extras {
  /** Adds the routes under `apiPath`, for operators, `apiToken` and `adminToken`. @default false */
  api?: boolean;
  apiPath?: OneAccessOptions['apiPath'];
  /** Adds the console at `/console`, and the API, which it needs. @default false */
  console?: boolean;
  /** Adds `/health/live`, `/health/ready` and `/metrics`. @default false */
  monitoring?: boolean;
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

/** The callback is none of these, since it answers in the protocol's form. */
function surfaceRoute(controller: Type<object>): OwnRoute & { name: string } {
  const route = ownRoute(controller);
  keepOwnAnswers(route.controller);
  return { ...route, name: resourceOf(controller) };
}

function withPlatformAndRoutes(definition: DynamicModule, extras: Extras): DynamicModule {
  const { console = false, monitoring = false, isGlobal } = extras;
  const api = console || Boolean(extras.api);
  const callback = ownRoute(CallbackController);
  const resources = (api ? API_CONTROLLERS : []).map(surfaceRoute);
  const others = [
    ...(console ? [ConsoleController] : []),
    ...(monitoring ? [HealthController, MetricsController] : []),
  ].map(surfaceRoute);
  const paths = {
    provide: MountedPaths,
    inject: [Settings, MODULE_OPTIONS, RouteLocator],
    useFactory(settings: Settings, options: OneAccessOptions, locator: RouteLocator): MountedPaths {
      const apiPath = extras.apiPath ?? options.apiPath ?? DEFAULT_API_PATH;
      callback.mountAt(settings.callbackPaths);
      for (const route of resources) route.mountAt([posix.join(apiPath, route.name)]);
      for (const route of others) route.mountAt([route.name]);
      return new MountedPaths(locator, apiPath, { api, console });
    },
  };
  return {
    module: definition.module,
    global: isGlobal,
    imports: [
      PlatformModule.register(ENTITIES, {
        imports: definition.imports,
        providers: [...(definition.providers ?? []), settingsProvider],
      }),
    ],
    controllers: [callback, ...resources, ...others].map(({ controller }) => controller),
    providers: [paths, ...(monitoring ? [MetricsService] : [])],
  };
}

export const { ConfigurableModuleClass } = new ConfigurableModuleBuilder<OneAccessOptions>({
  optionsInjectionToken: MODULE_OPTIONS,
})
  .setClassMethodName('forRoot')
  .setExtras<Extras>(
    { api: false, console: false, monitoring: false, isGlobal: false },
    withPlatformAndRoutes,
  )
  .build();
