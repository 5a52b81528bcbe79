import { messageOf, SetupError } from '../../../platform/common/errors.js';
import { httpUrl } from '../../../platform/config/parsers.js';
import { ServerSettings } from '../../../platform/config/server.settings.js';
import { Settings } from '../../../platform/config/settings.js';
import type { OneAccessSenderOptions } from '../../../protocol/oneaccess.sender.js';
import { loadSettings } from '../load-settings.js';

/** What it takes to play OneAccess under the current settings. */
export function loadSenderOptions(url?: string): {
  options: OneAccessSenderOptions;
  settings: Settings;
} {
  return loadSettings((reader) => {
    const settings = new Settings(reader);
    const { tokens, signatureKeys, cipher, callbackPaths } = settings;
    const options = {
      url: url ? checked(url) : new ServerSettings(reader).localOrigin() + (callbackPaths[0] ?? ''),
      token: tokens[0] ?? '',
      signatureKey: signatureKeys[0],
      encryptionKey: cipher.key,
      algorithm: cipher.algorithm,
    };
    return { options, settings };
  });
}

function checked(url: string): string {
  try {
    return httpUrl(url);
  } catch (error) {
    throw new SetupError(`The URL ${messageOf(error)}`);
  }
}
