import { Controller, SetMetadata, VERSION_NEUTRAL, type Provider, type Type } from '@nestjs/common';
import { Settings } from '../config/settings.js';
import { CallbackController } from './callback.controller.js';

/**
 * Nest wants a controller's path when the class is declared, but ours is a setting that may be
 * resolved asynchronously. Routes are read only after providers are made, so a provider sets the
 * path, on a subclass that no other application in the process shares.
 */
export function callbackRoute(): { controller: Type; provider: Provider } {
  // What @nestjs/swagger's @ApiExcludeController() sets, for a host that has it.
  @SetMetadata('swagger/apiExcludeController', [true])
  @Controller()
  class OneAccessCallbackController extends CallbackController {}

  const mount = ({ callbackPaths }: Settings): void => {
    Controller({ path: [...callbackPaths], version: VERSION_NEUTRAL })(OneAccessCallbackController);
  };

  return {
    controller: OneAccessCallbackController,
    provider: { provide: Symbol('CALLBACK_PATHS'), useFactory: mount, inject: [Settings] },
  };
}
