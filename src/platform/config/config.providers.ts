import type { Provider } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { SetupError } from '../common/errors.js';
import { settingsFromOptions } from './options.js';
import { ProtocolSettings } from './protocol.settings.js';
import type { SettingOptions } from './setting-options.interface.js';
import { Settings } from './settings.js';

/** The token of what was given to `OneAccessModule.forRoot`. */
export const MODULE_OPTIONS = Symbol('ONEACCESS_OPTIONS');

export const CONFIG_PROVIDERS: Provider[] = [
  {
    provide: Settings,
    inject: [MODULE_OPTIONS, ModulesContainer],
    useFactory: (options: SettingOptions, modules: ModulesContainer) => {
      // Here, since everything else waits for the settings: no database is opened in vain.
      assertSingleInstance(modules);
      return settingsFromOptions(Settings, options);
    },
  },
  { provide: ProtocolSettings, useExisting: Settings },
];

function assertSingleInstance(modules: ModulesContainer): void {
  if ([...modules.values()].filter((module) => module.hasProvider(MODULE_OPTIONS)).length < 2)
    return;
  throw new SetupError(
    'OneAccessModule is configured twice. Run one process and one database for each OneAccess application. To use DirectoryService in several modules, set isGlobal: true.',
  );
}
