import { Global, Inject, Module } from '@nestjs/common';
import { rootModuleClass } from '../core/module.factory.js';
import { scheme } from './url-signature.context.js';
import { assertOptions, type UrlSignatureOptions } from './url-signature.options.js';

/** Import it once, with `forRoot` or `forRootAsync`, and use `@UrlSignature()` in any module. */
@Global()
@Module({ exports: [scheme.optionsKey] })
export class UrlSignatureModule extends rootModuleClass<UrlSignatureOptions>(scheme.optionsKey) {
  constructor(@Inject(scheme.optionsKey) options: Partial<UrlSignatureOptions>) {
    super();
    // Named first, so that leaving a required option out fails like leaving it empty.
    assertOptions({ origin: undefined, privateKeys: undefined, ...options });
  }
}
