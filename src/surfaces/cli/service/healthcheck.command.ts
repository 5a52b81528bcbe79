import { messageOf, SetupError } from '../../../platform/common/errors.js';
import { httpRequest } from '../../../platform/common/http-request.js';
import { ServerSettings } from '../../../platform/config/server.settings.js';
import { loadSettings } from '../load-settings.js';

const TIMEOUT_MS = 5000;

export async function run(): Promise<number> {
  const server = loadSettings((reader) => new ServerSettings(reader));
  const url = `${server.localOrigin()}/health/ready`;
  try {
    // The certificate names the public host and not this address, and nothing secret is sent.
    const response = await httpRequest(url, {
      agent: false,
      rejectUnauthorized: false,
      timeoutMs: TIMEOUT_MS,
    });
    if (response.resume().statusCode !== 200)
      throw new Error(`HTTP ${String(response.statusCode)}`);
  } catch (error) {
    throw new SetupError(`Not ready: ${url}: ${messageOf(error)}`);
  }
  console.log('Ready');
  return 0;
}
