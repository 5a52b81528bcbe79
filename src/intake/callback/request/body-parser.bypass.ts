import { posix } from 'node:path';
import { Injectable, type OnModuleInit, RequestMethod } from '@nestjs/common';
import { MODULE_PATH } from '@nestjs/common/constants.js';
import { ApplicationConfig, HttpAdapterHost, ModulesContainer } from '@nestjs/core';
import type { NextFunction, Request, Response } from 'express';
import { pathToRegexp } from 'path-to-regexp';
import { assertExpress } from '../../../platform/common/express.js';
import { Settings } from '../../../platform/config/settings.js';
import { CallbackLog } from '../callback.log.js';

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
    private readonly modules: ModulesContainer,
    private readonly config: ApplicationConfig,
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
      const path = posix.join('/', this.modulePath(), own);
      const isPrefixed = !this.isExcluded(path);
      const whole = posix.join('/', isPrefixed ? this.config.getGlobalPrefix() : '', path);
      // The matcher that Express has, so a prefix may hold parameters.
      return { pattern: pathToRegexp(whole.replace(/\/$/, '')).regexp, isPrefixed };
    });
  }

  isCallbackPath(path: string): boolean {
    // Under the prefix `:tenant`, a host's own unprefixed `/oauth/callback` would match too.
    return this.routes.some(
      ({ pattern, isPrefixed }) => pattern.test(path) && !(isPrefixed && this.isExcluded(path)),
    );
  }

  private admit(request: Request): void {
    delete request.headers['content-type'];
    this.log.note(request, { startedAt: performance.now() });
  }

  /** What `RouterModule` has put before our routes. */
  private modulePath(): string {
    const ours = [...this.modules.values()].find((module) => module.hasProvider(BodyParserBypass));
    const key = MODULE_PATH + this.modules.applicationId;
    return (Reflect.getMetadata(key, ours?.metatype ?? {}) ?? '') as string;
  }

  private isExcluded(path: string): boolean {
    const { exclude = [] } = this.config.getGlobalPrefixOptions();
    return exclude.some(
      ({ requestMethod, pathRegex }) =>
        [RequestMethod.POST, RequestMethod.ALL].includes(requestMethod) && pathRegex.test(path),
    );
  }
}
