import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { messageOf } from '../common/errors.js';
import type { SettingsReader } from './settings.reader.js';
import * as parse from './parsers.js';

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;

/** What only the standalone service needs: a host application listens and logs in its own way. */
export class ServerSettings {
  readonly host: string;
  readonly port: number;
  readonly tls: { cert: Buffer; key: Buffer } | undefined;
  readonly logLevel: (typeof LOG_LEVELS)[number];
  readonly logFormat: 'pretty' | 'json';

  constructor(reader: SettingsReader) {
    this.host = reader.withDefault('HOST', parse.text, '0.0.0.0');
    this.port = reader.withDefault('PORT', parse.port, '3000');
    this.tls = readTls(reader);
    this.logLevel = reader.withDefault('LOG_LEVEL', parse.oneOf(...LOG_LEVELS), 'info');
    const format = process.stdout.isTTY ? 'pretty' : 'json';
    this.logFormat = reader.withDefault('LOG_FORMAT', parse.oneOf('pretty', 'json'), format);
  }

  /** Where a client on this machine finds the service. */
  localOrigin(port = this.port): string {
    const host = { '0.0.0.0': '127.0.0.1', '::': '::1' }[this.host] ?? this.host;
    return `${this.tls ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${port}`;
  }
}

function readTls(reader: SettingsReader): ServerSettings['tls'] {
  const cert = reader.optional('TLS_CERT_FILE', fileContent);
  const key = reader.optional('TLS_KEY_FILE', fileContent);
  if (cert && !key) reader.fault('TLS_KEY_FILE', 'is required with TLS_CERT_FILE.');
  if (key && !cert) reader.fault('TLS_CERT_FILE', 'is required with TLS_KEY_FILE.');
  if (!cert || !key) return undefined;
  try {
    createSecureContext({ cert, key });
  } catch (error) {
    const problem = 'and TLS_KEY_FILE must be a PEM certificate and its unencrypted key';
    reader.fault('TLS_CERT_FILE', `${problem}: ${messageOf(error)}`);
  }
  return { cert, key };
}

function fileContent(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    throw new Error('cannot be read', { cause });
  }
}
