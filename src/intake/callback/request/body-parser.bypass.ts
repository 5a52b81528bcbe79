import { Injectable, type OnModuleInit, RequestMethod } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { NextFunction, Request, Response } from 'express';
import { pathToRegexp } from 'path-to-regexp';
import { assertExpress } from '../../../platform/common/express.js';
import { Settings } from '../../../platform/config/settings.js';
import { CallbackLog } from '../callback.log.js';
import { RouteLocator } from '../route.locator.js';

/**
 * Keeps the application's body parsers away from callbacks. They would judge the body before the
 * token, and answer in their own format. A parser passes over a request without a Content-Type, and
 * the protocol has no use for one, so the first middleware of all takes it off.
 */
@Injectable()
export class BodyParserBypass implements OnModuleInit {
  private routes: { pattern: RegExp; isPrefixed: boolean }[] = [];

  constructor(
    private readonly adapterHost: HttpAdapterHost,
    private readonly locator: RouteLocator,
    private readonly settings: Settings,
    private readonly log: CallbackLog,
  ) {
    // Here and not in a module's configure(), which Nest calls after it has added its parsers.
    adapterHost.init$.subscribe(() => {
      // A context made with createApplicationContext() has no adapter.
      const adapter = adapterHost.httpAdapter as HttpAdapterHost['httpAdapter'] | null;
      if (adapter?.getType() !== 'express') return;
      adapter.use((request: Request, _: Response, next: NextFunction) => {
        if (request.method === 'POST' && this.isCallbackPath(request.path)) this.admit(request);
        next();
      });
    });
  }

  onModuleInit(): void {
    assertExpress(this.adapterHost, 'OneAccessModule');
    this.routes = this.settings.callbackPaths.map((own) => {
      const { path, isPrefixed } = this.locator.locate(RequestMethod.POST, own);
      // The matcher that Express has, so a prefix may hold parameters.
      return { pattern: pathToRegexp(path.replace(/\/$/, '')).regexp, isPrefixed };
    });
  }

  isCallbackPath(path: string): boolean {
    // Under the prefix `:tenant`, a host's own unprefixed `/oauth/callback` would match too.
    return this.routes.some(
      ({ pattern, isPrefixed }) =>
        pattern.test(path) &&
        !(isPrefixed && this.locator.isExcludedFromPrefix(RequestMethod.POST, path)),
    );
  }

  private admit(request: Request): void {
    delete request.headers['content-type'];
    this.log.note(request, { startedAt: performance.now() });
  }
}
