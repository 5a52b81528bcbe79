import { readEnvFile } from '../../platform/config/env-file.js';
import { SettingsReader, type Source } from '../../platform/config/settings.reader.js';

export const ENV_FILE = '.env';

let sources: [environment: Source, file: Source] | undefined;

/**
 * The environment as it was given, then `.env`. That file also fills the gaps in `process.env`, for
 * handlers and for libraries, such as pg with its `PGSSLMODE`.
 */
export function settingSources(): Source[] {
  sources ??= [{ ...process.env }, readEnvFile(ENV_FILE)];
  for (const [name, value] of Object.entries(sources[1])) {
    if (typeof value === 'string') process.env[name] ??= value;
  }
  return sources;
}

/** Reads the settings that a command needs, and throws with all their faults together. */
export function loadSettings<T>(read: (reader: SettingsReader) => T, overrides: Source = {}): T {
  const reader = new SettingsReader([overrides, ...settingSources()]);
  const settings = read(reader);
  reader.assertValid();
  return settings;
}
