import { Module } from '@nestjs/common';
import { AccessModule } from './access/access.module.js';
import { BackgroundWorkModule } from './background-work.module.js';
import { BodyParserBypass } from './intake/callback/request/body-parser.bypass.js';
import { RouteLocator } from './intake/callback/route.locator.js';
import { IntakeModule } from './intake/intake.module.js';
import { ConfigurableModuleClass } from './oneaccess.module-definition.js';
import { OperationsModule } from './operations/operations.module.js';
import { RecordsModule } from './records/records.module.js';
import { ServicePathsPublisher } from './service-paths.publisher.js';

/**
 * The whole receiver. It has its own database connections, and installs no global guard, pipe or filter.
 * Its routes are its own and no group's, so that a host's `RouterModule` moves them all.
 */
@Module({
  imports: [RecordsModule, AccessModule, IntakeModule, OperationsModule, BackgroundWorkModule],
  providers: [RouteLocator, BodyParserBypass, ServicePathsPublisher],
  // For `DirectoryService`, and for the guard, interceptor, pipe and filter on a team's own controller.
  exports: [RecordsModule, IntakeModule],
})
export class OneAccessModule extends ConfigurableModuleClass {}
