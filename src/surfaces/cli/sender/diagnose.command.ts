import { unsupportedType } from '../../../intake/callback/event.dispatcher.js';
import { checkFreshness, checkSignature } from '../../../intake/callback/request/authenticate.js';
import { openData } from '../../../intake/callback/request/open-data.js';
import { assertWithinLimit } from '../../../intake/callback/request/read-envelope.js';
import { EVENT_CONTROLLERS } from '../../../intake/events/event.controllers.js';
import { routesOf } from '../../../intake/events/event.decorators.js';
import { readPayload } from '../../../intake/events/payload.js';
import { readText } from '../../../operations/tables/read-input.js';
import type { JsonValue } from '../../../platform/common/json.js';
import { isSecret } from '../../../platform/config/secret-fields.js';
import { Settings } from '../../../platform/config/settings.js';
import { type Envelope, parseEnvelope } from '../../../protocol/envelope.js';
import { parseJsonObject } from '../../../protocol/parse-json.js';
import { loadSettings } from '../load-settings.js';
import { Report } from './report.js';

/** Takes the service's own steps, and goes on past a failed one wherever the next can still tell. */
export async function run(file: string, { json }: { json?: boolean }): Promise<number> {
  const settings = loadSettings((reader) => new Settings(reader));
  const body = Buffer.from((await readText(file)).trim());
  const report = new Report(json);

  const envelope = await report.step('envelope', () => {
    assertWithinLimit(body.length, settings.maxBody);
    return parseEnvelope(body);
  });
  if (!envelope) return report.finish();
  const text = await open(envelope, settings, report);
  if (text === undefined) return report.finish();

  const type = envelope.eventType.trim();
  const route = EVENT_CONTROLLERS.flatMap(routesOf).find((known) => known.type === type);
  if (!route && settings.handlersFile) report.skip('payload', 'a handler may take on this type');
  else {
    await report.step('payload', () => {
      if (!route) throw unsupportedType(type);
      const fault = route.payload && readPayload(text, route.payload, settings.secretFields).fault;
      if (fault) throw fault;
    });
  }

  const message = route && !route.payload ? text : masked(text, settings.secretFields);
  if (!json && message !== undefined) console.log(`\n${JSON.stringify(message, null, 2)}`);
  return report.finish({ type, message });
}

async function open(
  envelope: Envelope,
  settings: Settings,
  report: Report,
): Promise<string | undefined> {
  const { signatureKeys, timestampTolerance, previousCipher } = settings;
  if (signatureKeys.length === 0) report.skip('signature', 'ONEACCESS_SIGNATURE_KEY is off');
  else {
    await report.step(
      'signature',
      () => checkSignature(envelope, settings),
      (key) => (key === signatureKeys[0] ? undefined : 'with the previous key'),
    );
  }
  if (timestampTolerance === 0) report.skip('freshness', 'ONEACCESS_TIMESTAMP_TOLERANCE is 0');
  else await report.step('freshness', () => checkFreshness(envelope, settings));
  const opened = await report.step(
    'decryption',
    () => openData(envelope, settings),
    ({ cipher }) =>
      `${cipher.algorithm}${cipher === previousCipher ? ', with the previous key or algorithm' : ''}`,
  );
  return opened?.text;
}

/** Undefined for text that is not JSON, in which no secret could be found to mask. */
function masked(text: string, secretFields: ReadonlySet<string>): unknown {
  try {
    const mask = (name: string, value: JsonValue): JsonValue =>
      isSecret(name, value, secretFields) ? '***' : value;
    return JSON.parse(JSON.stringify(parseJsonObject(text, 'data'), mask));
  } catch {
    return undefined;
  }
}
