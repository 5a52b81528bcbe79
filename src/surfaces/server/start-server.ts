import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Logger, type LoggerService } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { RequestHandler } from 'express';
import { BodyParserBypass } from '../../intake/callback/request/body-parser.bypass.js';
import { sendReply } from '../../intake/callback/send-reply.js';
import type { OneAccessOptions } from '../../oneaccess.module-definition.js';
import { codeOf, messageOf, SetupError } from '../../platform/common/errors.js';
import type { ServerSettings } from '../../platform/config/server.settings.js';
import { Settings } from '../../platform/config/settings.js';
import { SurfacesModule } from '../surfaces.module.js';
import { drainConnections, limitConnections } from './http-limits.js';

/** Leaves time to close the database within Docker's ten seconds. */
const DRAIN_MS = 7000;

export interface RunningServer {
  origin: string;
  /** Finishes the requests in flight, then closes everything. */
  stop(): Promise<void>;
}

export async function startServer(
  options: OneAccessOptions,
  server: ServerSettings,
  logger: LoggerService,
): Promise<RunningServer> {
  const app = await NestFactory.create<NestExpressApplication>(SurfacesModule.forRoot(options), {
    // A fault at start is thrown to the caller, and not also logged with its stack.
    logger: false,
    abortOnError: false,
    bodyParser: false,
    httpsOptions: server.tls,
  });
  app.useLogger(logger);
  app.disable('x-powered-by').use(answerOtherMethods(app.get(BodyParserBypass)));
  const { callbackPaths } = app.get(Settings);
  const http = app.getHttpServer();
  limitConnections(http);

  try {
    await app.init();
    await listen(http, server);
  } catch (error) {
    await app.close();
    throw error;
  }
  const origin = server.localOrigin((http.address() as AddressInfo).port);
  new Logger('Server').log({ message: 'Listening', url: origin, host: server.host, callbackPaths });

  const stop = (): Promise<void> => app.close().finally(drainConnections(http, DRAIN_MS));
  return { origin, stop };
}

/** Not in the module: in a host application, another method on the same path may be the host's. */
function answerOtherMethods(route: BodyParserBypass): RequestHandler {
  return (request, response, next) => {
    if (request.method === 'POST' || !route.isCallbackPath(request.path)) next();
    else sendReply(response, { code: '400', message: 'The callback takes POST requests' });
  };
}

async function listen(http: Server, { host, port }: ServerSettings): Promise<void> {
  try {
    await once(http.listen(port, host), 'listening');
  } catch (error) {
    const fixes: Partial<Record<string, string>> = {
      EADDRINUSE: 'The port is taken: stop the program that has it, or set PORT to another.',
      EACCES: 'This user may not open the port: set PORT to 1024 or above.',
    };
    const fix = fixes[codeOf(error) ?? ''] ?? 'Set HOST to an address of this machine.';
    throw new SetupError(`Cannot listen on ${host}:${port} (${messageOf(error)}). ${fix}`);
  }
}
