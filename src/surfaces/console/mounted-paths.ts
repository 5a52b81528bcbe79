import { posix } from 'node:path';
import { RequestMethod } from '@nestjs/common';
import type { RouteLocator } from '../../intake/callback/route.locator.js';

export const CONSOLE_PATH = 'console';

/** The whole paths of the console and the API. A host may exclude any of them from its prefix. */
export class MountedPaths {
  /** @param surfaces Which of the two the module has. */
  constructor(
    private readonly locator: RouteLocator,
    private readonly apiPath: string,
    readonly surfaces: { api: boolean; console: boolean },
  ) {}

  get console(): string {
    return this.locator.locate(RequestMethod.GET, CONSOLE_PATH).path;
  }

  get assets(): string {
    return this.folderOf(`${CONSOLE_PATH}/:name`);
  }

  get api(): string {
    return this.folderOf(`${this.apiPath}/overview`);
  }

  /** An exclusion matches routes, and not the folder that they are in. */
  private folderOf(route: string): string {
    return posix.dirname(this.locator.locate(RequestMethod.GET, route).path);
  }
}
