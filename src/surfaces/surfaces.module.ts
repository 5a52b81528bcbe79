import { type DynamicModule, Module } from '@nestjs/common';
import type { OneAccessOptions } from '../oneaccess.module-definition.js';
import { OneAccessModule } from '../oneaccess.module.js';
import { OperationsModule } from '../operations/operations.module.js';
import { DocsController } from './server/docs.controller.js';

/**
 * How do people and programs reach that? This is the standalone service: a host application like any
 * other, with the console and monitoring on. It adds only the API's description.
 */
@Module({ imports: [OperationsModule], controllers: [DocsController] })
export class SurfacesModule {
  static forRoot(options: OneAccessOptions): DynamicModule {
    return {
      module: SurfacesModule,
      imports: [OneAccessModule.forRoot({ ...options, console: true, monitoring: true })],
    };
  }
}
