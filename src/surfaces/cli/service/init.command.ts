import { existsSync, writeFileSync } from 'node:fs';
import { codeOf, messageOf, SetupError } from '../../../platform/common/errors.js';
import { randomText } from '../../../protocol/random-text.js';
import { ENV_FILE } from '../load-settings.js';

export function run({ ifNeeded }: { ifNeeded?: boolean }): number {
  const { ONEACCESS_TOKEN, ONEACCESS_TOKEN_FILE } = process.env;
  if (ifNeeded && (existsSync(ENV_FILE) || ONEACCESS_TOKEN || ONEACCESS_TOKEN_FILE)) return 0;

  const token = randomText(32);
  // The console takes keys of exactly 16 characters.
  const [signatureKey, encryptionKey] = [randomText(16), randomText(16)];
  writeNew(`# Secrets: keep this file out of version control. Other settings are in docs/settings.md.

# The same four values go into the OneAccess console.
ONEACCESS_TOKEN=${token}
ONEACCESS_SIGNATURE_KEY=${signatureKey}
ONEACCESS_ENCRYPTION_KEY=${encryptionKey}
ONEACCESS_ALGORITHM=GCM

# API_TOKEN reads the API. ADMIN_TOKEN also operates it, and signs in at /console.
API_TOKEN=${randomText(32)}
ADMIN_TOKEN=${randomText(32)}
`);
  console.log(`Wrote ${ENV_FILE} with fresh secrets. Enter these in the OneAccess console's event callback settings:

  Callback URL          https://YOUR-HOST/callback
  Security token        ${token}
  Signature key         ${signatureKey}
  Encryption key        ${encryptionKey}
  Encryption algorithm  AES/GCM/NoPadding

API_TOKEN and ADMIN_TOKEN, for the API and for /console, are in ${ENV_FILE}.
To give each person a token of their own, run: oneaccess-receiver operators add NAME --role operator
`);
  return 0;
}

function writeNew(content: string): void {
  try {
    writeFileSync(ENV_FILE, content, { flag: 'wx', mode: 0o600 });
  } catch (error) {
    throw new SetupError(
      codeOf(error) === 'EEXIST'
        ? `${ENV_FILE} exists, and is left as it is. To make new secrets, move it away first.`
        : `Cannot write ${ENV_FILE} (${messageOf(error)}). Run init in a writable folder.`,
    );
  }
}
