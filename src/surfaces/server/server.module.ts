import { type DynamicModule, Module } from '@nestjs/common';
import type { OneAccessOptions } from '../../oneaccess.module-definition.js';
import { OneAccessModule } from '../../oneaccess.module.js';
import { ConsoleController } from '../console/console.controller.js';
import { HealthController } from '../monitoring/health.controller.js';
import { MetricsController } from '../monitoring/metrics.controller.js';
import { MetricsService } from '../monitoring/metrics.service.js';
import { DocsController } from './docs.controller.js';

/** The standalone service: a host application like any other, with monitoring and the console. */
@Module({
  controllers: [HealthController, MetricsController, ConsoleController],
  providers: [MetricsService],
})
export class ServerModule {
  static forRoot(options: OneAccessOptions): DynamicModule {
    return {
      module: ServerModule,
      imports: [OneAccessModule.forRoot({ ...options, api: true })],
      controllers: options.apiToken || options.adminToken ? [DocsController] : [],
    };
  }
}
