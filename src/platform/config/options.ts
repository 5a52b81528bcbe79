import { text } from './parsers.js';
import type { SettingOptions } from './setting-options.interface.js';
import { SettingsReader, type Source } from './settings.reader.js';
import { OPTION_VARIABLES, type Variable } from './variables.js';

const OPTIONS = Object.entries(OPTION_VARIABLES) as [keyof SettingOptions, Variable][];

/**
 * Validates a module's options by the same rules as the variables. Only `ONEACCESS_*` variables
 * fill the gaps: a host application's `DATABASE_URL` or `API_TOKEN` is its own.
 */
export function settingsFromOptions<T>(
  Settings: new (reader: SettingsReader) => T,
  options: SettingOptions,
): T {
  const given: Source = Object.fromEntries(
    OPTIONS.map(([option, name]) => [name, options[option]?.toString()]),
  );
  const environment = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => isOurs(name)),
  );
  const reader = new SettingsReader([given, environment], label);
  const settings = new Settings(reader);
  reader.assertValid();
  return settings;
}

/** The options that the variables stand for. */
export function optionsFromVariables(reader: SettingsReader): SettingOptions {
  return Object.fromEntries(
    OPTIONS.map(([option, name]) => [option, reader.optional(name, text) ?? '']),
  );
}

function isOurs(name: string): boolean {
  return name.startsWith('ONEACCESS_');
}

function label(variable: Variable): string {
  const option = OPTIONS.find(([, name]) => name === variable)?.[0] ?? variable;
  return isOurs(variable) ? `${option} (${variable})` : option;
}
