import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { DiscoveryService } from '@nestjs/core';
import { messageOf, SetupError } from '../common/errors.js';
import { decoratedMethods } from './on-oneaccess-event.decorator.js';

/** An unchecked definition, with where to look if it is at fault. */
export interface Candidate {
  origin: string;
  definition: unknown;
}

type Wrapper = ReturnType<DiscoveryService['getProviders']>[number];
type Methods = Record<string, ((...parameters: unknown[]) => unknown) | undefined>;

export function listedHandlers(definitions: readonly unknown[], place: string): Candidate[] {
  return definitions.map((definition, index) => ({ origin: `${place}[${index}]`, definition }));
}

export async function fileHandlers(path: string | undefined): Promise<Candidate[]> {
  if (!path) return [];
  let exported: unknown;
  try {
    exported = ((await import(pathToFileURL(resolve(path)).href)) as { default?: unknown }).default;
  } catch (error) {
    throw new SetupError(`The handler file ${resolve(path)} does not load: ${messageOf(error)}`);
  }
  if (Array.isArray(exported)) return listedHandlers(exported, path);
  throw new SetupError(
    `The handler file ${path} must export a list: export default [{ name, on, handle }]`,
  );
}

export function providerHandlers(discovery: DiscoveryService): Candidate[] {
  const wrappers = [...discovery.getProviders(), ...discovery.getControllers()];
  // One instance can stand under several tokens, through useExisting or a factory.
  const instances = new Set(wrappers.filter(hasHandlers).map(singletonOf));
  return [...instances].flatMap((instance) =>
    decoratedMethods(instance).map(({ method, definition }) => ({
      origin: `${instance.constructor.name}.${method}()`,
      definition: { ...definition, handle: (instance as Methods)[method]?.bind(instance) },
    })),
  );
}

function hasHandlers({ instance, metatype }: Wrapper): boolean {
  const target: unknown = instance ?? metatype?.prototype;
  return typeof target === 'object' && target !== null && decoratedMethods(target).length > 0;
}

function singletonOf(wrapper: Wrapper): object {
  if (wrapper.isDependencyTreeStatic() && !wrapper.isTransient) return wrapper.instance as object;
  throw new SetupError(
    `${String(wrapper.name)} has @OnOneAccessEvent handlers, but it or a dependency is request-scoped or transient. Handlers run outside any request: give it the default scope.`,
  );
}
