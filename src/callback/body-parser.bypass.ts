import { Injectable, RequestMethod, type OnModuleInit } from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import type { NextFunction, Request, Response } from 'express';
import { Settings } from '../config/settings.js';
import { CallbackLog } from './callback.log.js';

/**
 * Keeps the application's body parsers away from callbacks. They would judge the body before the
 * token, and answer in their own format. A parser passes over a request without a Content-Type, and
 * the protocol has no use for one, so the first middleware of all takes it off.
 */
@Injectable()
export class BodyParserBypass implements OnModuleInit {
  private paths = new Set<string>();

  constructor(
    adapterHost: HttpAdapterHost,
    private readonly config: ApplicationConfig,
    private readonly settings: Settings,
    private readonly log: CallbackLog,
  ) {
    // Here and not in a module's configure(), which Nest calls after it has added its parsers.
    adapterHost.init$.subscribe(() => {
      // A context made with createApplicationContext() has no adapter.
      const adapter = adapterHost.httpAdapter as HttpAdapterHost['httpAdapter'] | null;
      adapter?.use((request: Request, _: Response, next: NextFunction) => {
        if (request.method === 'POST' && this.isCallbackPath(request.path)) this.admit(request);
        next();
      });
    });
  }

  onModuleInit(): void {
    this.paths = new Set(this.settings.callbackPaths.map((path) => normalize(this.prefixed(path))));
  }

  isCallbackPath(path: string): boolean {
    return this.paths.has(normalize(path));
  }

  private admit(request: Request): void {
    delete request.headers['content-type'];
    this.log.note(request, { startedAt: performance.now() });
  }

  private prefixed(path: string): string {
    const isExcluded = this.config
      .getGlobalPrefixOptions()
      .exclude?.some(
        ({ requestMethod, pathRegex }) =>
          [RequestMethod.POST, RequestMethod.ALL].includes(requestMethod) && pathRegex.test(path),
      );
    return isExcluded ? path : `${this.config.getGlobalPrefix()}${path}`;
  }
}

/** Express ignores letter case and a trailing slash. */
function normalize(path: string): string {
  return path.toLowerCase().split('/').filter(Boolean).join('/');
}
