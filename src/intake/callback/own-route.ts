import {
  Controller,
  type ExecutionContext,
  SetMetadata,
  type Type,
  VERSION_NEUTRAL,
} from '@nestjs/common';

const OWN_ROUTE = 'oneaccess:own-route';

export interface OwnRoute {
  controller: Type<object>;
  mountAt(paths: readonly string[]): void;
}

/**
 * Nest wants a controller's path when the class is declared, but ours are settings that may be
 * resolved asynchronously. Routes are read only after providers are made, so a provider sets the
 * path, on a subclass that no other application in the process shares.
 */
export function ownRoute(Base: Type<object>): OwnRoute {
  @Controller()
  @SetMetadata(OWN_ROUTE, true)
  class Mounted extends Base {}

  return {
    controller: Object.defineProperty(Mounted, 'name', { value: Base.name }),
    mountAt: (paths) => Controller({ path: [...paths], version: VERSION_NEUTRAL })(Mounted),
  };
}

/** For a global guard: true for each route of the receiver's. Those that need a token check their own. */
export function isOneAccessRoute(context: ExecutionContext): boolean {
  return Reflect.hasMetadata(OWN_ROUTE, context.getClass());
}
