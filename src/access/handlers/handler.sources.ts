import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { DiscoveryService } from '@nestjs/core';
import { codeOf, messageOf, SetupError } from '../../platform/common/errors.js';
import { isObject } from '../../platform/common/json.js';
import { DECORATED_CLASSES, decoratedMethods } from './on-oneaccess-event.decorator.js';
import { accountsOptions } from './oneaccess-accounts.decorator.js';
import { accountsOf } from './provider-accounts.js';

const TYPESCRIPT_FIX =
  'Compile it to JavaScript and name that file, or use Node 22.18 or later, which loads TypeScript without enums or decorators.';

/** An unchecked definition, with where to look if it is at fault. */
export interface Candidate {
  origin: string;
  definition: unknown;
  isInApplication?: boolean;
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
    const isTypeScript = /TYPESCRIPT|TYPE_STRIPPING|UNKNOWN_FILE_EXTENSION/.test(
      codeOf(error) ?? '',
    );
    const fix = isTypeScript ? `. ${TYPESCRIPT_FIX}` : '';
    throw new SetupError(
      `The handler file ${resolve(path)} does not load: ${messageOf(error)}${fix}`,
    );
  }
  // Compiled to CommonJS, `export default` becomes a property of what the file exports.
  if (isObject(exported)) exported = exported.default;
  if (Array.isArray(exported)) return listedHandlers(exported, path);
  throw new SetupError(
    `The handler file ${path} must export a list: export default [{ name, on, handle }]`,
  );
}

export function providerHandlers(discovery: DiscoveryService): Candidate[] {
  const wrappers = [...discovery.getProviders(), ...discovery.getControllers()];
  // One instance can stand under several tokens, through useExisting or a factory.
  const instances = new Set(wrappers.filter(hasHandlers).map(singletonOf));
  const injectable = new Set(wrappers.map(({ instance }): unknown => instance));
  return [...instances].flatMap((instance) => [
    ...methodHandlers(instance),
    ...classHandler(instance, injectable),
  ]);
}

function methodHandlers(instance: object): Candidate[] {
  return decoratedMethods(instance).map(({ method, definition }) => ({
    origin: `${instance.constructor.name}.${method}()`,
    definition: { ...definition, handle: (instance as Methods)[method]?.bind(instance) },
  }));
}

function classHandler(instance: object, injectable: ReadonlySet<unknown>): Candidate[] {
  const options = accountsOptions(instance);
  if (!options) return [];
  const definition = { ...options, accounts: accountsOf(instance, injectable) };
  return [{ origin: instance.constructor.name, definition }];
}

function hasHandlers(wrapper: Wrapper): boolean {
  const { metatype, token, isFactory } = wrapper;
  const instance: unknown = wrapper.instance;
  if (!isFactory || isSingleton(wrapper)) return isDecorated(instance ?? metatype?.prototype);
  // A scoped factory has made nothing yet, and calling it could do anything. So go by what it names.
  const made = [...String(metatype).matchAll(/\bnew (?:[\w$]+\.)*([\w$]+)/g)];
  return (
    (typeof token === 'function' && isDecorated(token.prototype)) ||
    made.some(([, name = '']) => DECORATED_CLASSES.has(name))
  );
}

function isDecorated(target: unknown): boolean {
  if (typeof target !== 'object' || target === null) return false;
  return decoratedMethods(target).length > 0 || accountsOptions(target) !== undefined;
}

function isSingleton(wrapper: Wrapper): boolean {
  return wrapper.isDependencyTreeStatic() && !wrapper.isTransient;
}

function singletonOf(wrapper: Wrapper): object {
  if (isSingleton(wrapper)) return wrapper.instance as object;
  throw new SetupError(
    `${String(wrapper.name)} has @OnOneAccessEvent or @OneAccessAccounts, but it or a dependency is request-scoped or transient. Handlers run outside any request: give it the default scope.`,
  );
}
