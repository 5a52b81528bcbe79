import { Global, Inject, Module } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { assertExpress } from '../../platform/common/express.js';
import { rootModuleClass } from '../core/module.factory.js';
import { scheme } from './openendpoints.context.js';
import { assertOptions, type OpenEndpointsOptions } from './openendpoints.options.js';

/** Import it once, with `forRoot` or `forRootAsync`, and use `@OpenEndpoints()` in any module. */
@Global()
@Module({ exports: [scheme.optionsKey] })
export class OpenEndpointsModule extends rootModuleClass<OpenEndpointsOptions>(scheme.optionsKey) {
  @Inject() private readonly adapterHost!: HttpAdapterHost;

  constructor(@Inject(scheme.optionsKey) options: Partial<OpenEndpointsOptions>) {
    super();
    // Named first, so that leaving a required option out fails like leaving it empty.
    assertOptions({ secrets: undefined, ...options });
  }

  onModuleInit(): void {
    assertExpress(this.adapterHost, 'OpenEndpointsModule');
  }
}
