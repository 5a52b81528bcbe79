import { ConfigurableModuleBuilder, type ConfigurableModuleCls } from '@nestjs/common';

/** A base class whose `forRoot` and `forRootAsync` provide the options under `token`. */
export function rootModuleClass<Options>(token: symbol): ConfigurableModuleCls<Options, 'forRoot'> {
  return new ConfigurableModuleBuilder<Options>({ optionsInjectionToken: token })
    .setClassMethodName('forRoot')
    .build().ConfigurableModuleClass;
}
