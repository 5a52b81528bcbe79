import type { LoggerService } from '@nestjs/common';
import {
  destination,
  type DestinationStream,
  type Level,
  type Logger,
  pino,
  stdTimeFunctions,
} from 'pino';
import { prettyFactory } from 'pino-pretty';
import { messageOf } from '../../platform/common/errors.js';
import { isObject } from '../../platform/common/json.js';
import { printable } from '../../platform/common/text.js';
import type { ServerSettings } from '../../platform/config/server.settings.js';

/** Nest's own account of its start, a line for every route. */
const CHATTY = ['InstanceLoader', 'RoutesResolver', 'RouterExplorer', 'NestApplication'];

/** JSON leaves these as they are in a line's fields, and a terminal may obey them. */
const RAW_IN_JSON = /[\u007F-\u009F\u2028\u2029]/g;

/** Sends Nest's log calls to pino, one line each. An object's fields become the line's. */
export class PinoLogger implements LoggerService {
  private readonly pino: Logger;

  constructor({ logLevel, logFormat }: ServerSettings, output = outputFor(logFormat)) {
    const formatters = { level: (level: string) => ({ level }) };
    const options = {
      level: logLevel,
      base: null,
      timestamp: stdTimeFunctions.isoTime,
      formatters,
    };
    this.pino = pino(options, output);
  }

  readonly verbose = this.at('trace');
  readonly debug = this.at('debug');
  readonly log = this.at('info');
  readonly warn = this.at('warn');
  readonly error = this.at('error');
  readonly fatal = this.at('fatal');

  private at(level: Level): (entry: unknown, ...rest: unknown[]) => void {
    return (entry, ...rest) => {
      // Nest's Logger adds its name as the last parameter.
      const context = typeof rest.at(-1) === 'string' ? (rest.pop() as string) : undefined;
      const details = rest.filter((detail) => detail !== undefined).map(fieldsOrText);
      const fields = fieldsOrText(entry);
      const { message, ...others } = isObject(fields) ? fields : { message: fields };
      const line = { context, ...others, details: details.length > 0 ? details : undefined };
      const isChatter = level === 'info' && CHATTY.includes(context ?? '');
      this.pino[isChatter ? 'debug' : level](line, '%s', message ?? '');
    };
  }
}

/** Of an error only the message and stack: a failed query also carries its parameters. */
function fieldsOrText(value: unknown): unknown {
  return value instanceof Error ? { message: messageOf(value), stack: value.stack } : value;
}

function outputFor(format: ServerSettings['logFormat']): DestinationStream {
  const stdout = lossyStdout();
  const output = { write: (line: string) => stdout.write(line.replace(RAW_IN_JSON, printable)) };
  if (format === 'json') return output;
  const prettify = prettyFactory({
    singleLine: true,
    ignore: 'context',
    messageFormat: ({ context, msg }) =>
      printable(typeof context === 'string' ? `[${context}] ${String(msg)}` : String(msg)),
  });
  return { write: (line) => output.write(prettify(line)) };
}

/** Drops the lines that a full disk refuses. A stream that failed would keep them all in memory. */
function lossyStdout(): DestinationStream {
  const open = (): DestinationStream =>
    destination({ sync: true }).on('error', () => (stream = open()));
  let stream = open();
  return { write: (line) => stream.write(line) };
}
