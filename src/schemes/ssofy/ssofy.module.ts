import { Global, Inject, Module } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { assertExpress } from '../../platform/common/express.js';
import { rootModuleClass } from '../core/module.factory.js';
import { scheme } from './ssofy.context.js';
import { assertOptions, type SsofyOptions } from './ssofy.options.js';

/** Import it once, with `forRoot` or `forRootAsync`, and use `@Ssofy()` in any module. */
@Global()
@Module({ exports: [scheme.optionsKey] })
export class SsofyModule extends rootModuleClass<SsofyOptions>(scheme.optionsKey) {
  @Inject() private readonly adapterHost!: HttpAdapterHost;

  constructor(@Inject(scheme.optionsKey) options: Partial<SsofyOptions>) {
    super();
    // Named first, so that leaving a required option out fails like leaving it empty.
    assertOptions({ secrets: undefined, ...options });
  }

  onModuleInit(): void {
    assertExpress(this.adapterHost, 'SsofyModule');
  }
}
