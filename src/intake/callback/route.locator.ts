import { posix } from 'node:path';
import { Injectable, RequestMethod } from '@nestjs/common';
import { MODULE_PATH } from '@nestjs/common/constants.js';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';

/** Where an application has put our routes. It sets its prefix late, so ask from `onModuleInit` on. */
@Injectable()
export class RouteLocator {
  constructor(
    private readonly modules: ModulesContainer,
    private readonly config: ApplicationConfig,
  ) {}

  locate(method: RequestMethod, ownPath: string): { path: string; isPrefixed: boolean } {
    const path = posix.join('/', this.modulePath(), ownPath);
    const isPrefixed = !this.isExcludedFromPrefix(method, path);
    const prefix = isPrefixed ? this.config.getGlobalPrefix() : '';
    return { path: posix.join('/', prefix, path), isPrefixed };
  }

  isExcludedFromPrefix(method: RequestMethod, path: string): boolean {
    const { exclude = [] } = this.config.getGlobalPrefixOptions();
    return exclude.some(
      ({ requestMethod, pathRegex }) =>
        [method, RequestMethod.ALL].includes(requestMethod) && pathRegex.test(path),
    );
  }

  /** What `RouterModule` has put before our routes. */
  private modulePath(): string {
    const ours = [...this.modules.values()].find((module) => module.hasProvider(RouteLocator));
    const key = MODULE_PATH + this.modules.applicationId;
    return (Reflect.getMetadata(key, ours?.metatype ?? {}) ?? '') as string;
  }
}
