import { readEnvFile } from '../config/env-file.js';
import { SettingsReader, type Source } from '../config/settings.reader.js';

export const ENV_FILE = '.env';

export function settingSources(): Source[] {
  return [process.env, readEnvFile(ENV_FILE)];
}

/** Reads the settings that a command needs, and throws with all their faults together. */
export function loadSettings<T>(
  read: (reader: SettingsReader) => T,
  sources = settingSources(),
): T {
  const reader = new SettingsReader(sources);
  const settings = read(reader);
  reader.assertValid();
  return settings;
}
