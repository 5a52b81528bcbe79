import { isDeepStrictEqual } from 'node:util';
import { Injectable, Logger, type OnApplicationBootstrap } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { SERVICE_PATHS, type ServicePaths } from './access/handlers/service-paths.js';
import { messageOf } from './platform/common/errors.js';
import { Settings } from './platform/config/settings.js';
import { Database } from './platform/database/database.js';
import { MountedPaths } from './surfaces/console/mounted-paths.js';

/** Tells the commands where the API and the console are, for their advice. */
@Injectable()
export class ServicePathsPublisher implements OnApplicationBootstrap {
  constructor(
    private readonly mounted: MountedPaths,
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly adapterHost: HttpAdapterHost,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    // A context made with createApplicationContext() has no routes, and may run beside one that has.
    if (!(this.adapterHost.httpAdapter as unknown)) return;
    const { surfaces } = this.mounted;
    const paths: ServicePaths = {
      api: surfaces.api ? this.mounted.api : null,
      console: surfaces.console ? this.mounted.console : null,
      hasAdminToken: Boolean(this.settings.adminToken),
    };
    try {
      if (isDeepStrictEqual(await SERVICE_PATHS.read(this.database.reader), paths)) return;
      await this.database.write((transaction) => SERVICE_PATHS.write(transaction, paths));
    } catch (error) {
      // Only advice depends on it, so it does not stop the start.
      const message = 'Cannot note where the API and the console are';
      new Logger('Server').warn({ message, cause: messageOf(error) });
    }
  }
}
