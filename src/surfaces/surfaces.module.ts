import { type DynamicModule, Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.js';
import { IntakeModule } from '../intake/intake.module.js';
import type { OneAccessOptions } from '../oneaccess.module-definition.js';
import { OneAccessModule } from '../oneaccess.module.js';
import { OperationsModule } from '../operations/operations.module.js';
import { RecordsModule } from '../records/records.module.js';
import { ConsoleController } from './console/console.controller.js';
import { HealthController } from './monitoring/health.controller.js';
import { MetricsController } from './monitoring/metrics.controller.js';
import { MetricsService } from './monitoring/metrics.service.js';
import { DocsController } from './server/docs.controller.js';

/**
 * How do people and programs reach that? This is the standalone service: a host application like any
 * other, with monitoring and the console. The API's routes are mounted by `OneAccessModule`.
 */
@Module({
  imports: [RecordsModule, AccessModule, IntakeModule, OperationsModule],
  controllers: [HealthController, MetricsController, ConsoleController],
  providers: [MetricsService],
})
export class SurfacesModule {
  static forRoot(options: OneAccessOptions): DynamicModule {
    return {
      module: SurfacesModule,
      imports: [OneAccessModule.forRoot({ ...options, api: true })],
      controllers: [DocsController],
    };
  }
}
