import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { messageOf, SetupError } from '../common/errors.js';
import { ServerSettings } from '../config/server.settings.js';
import { loadSettings } from './load-settings.js';

const TIMEOUT_MS = 5000;

export async function run(): Promise<number> {
  const server = loadSettings((reader) => new ServerSettings(reader));
  const url = `${server.localOrigin()}/health/ready`;
  const options = { agent: false, signal: AbortSignal.timeout(TIMEOUT_MS) };
  // The certificate names the public host and not this address, and nothing secret is sent.
  const request = server.tls
    ? https.get(url, { ...options, rejectUnauthorized: false })
    : http.get(url, options);
  try {
    const [response] = (await once(request, 'response')) as [IncomingMessage];
    if (response.resume().statusCode !== 200)
      throw new Error(`HTTP ${String(response.statusCode)}`);
  } catch (error) {
    throw new SetupError(`Not ready: ${url}: ${messageOf(error)}`);
  }
  console.log('Ready');
  return 0;
}
