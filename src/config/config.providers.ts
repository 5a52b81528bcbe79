import type { Provider } from '@nestjs/common';
import { settingsFromOptions } from './options.js';
import { ProtocolSettings } from './protocol.settings.js';
import type { SettingOptions } from './setting-options.interface.js';
import { Settings } from './settings.js';

/** The token of what was given to `OneAccessModule.forRoot`. */
export const MODULE_OPTIONS = Symbol('ONEACCESS_OPTIONS');

export const CONFIG_PROVIDERS: Provider[] = [
  {
    provide: Settings,
    inject: [MODULE_OPTIONS],
    useFactory: (options: SettingOptions) => settingsFromOptions(Settings, options),
  },
  { provide: ProtocolSettings, useExisting: Settings },
];
