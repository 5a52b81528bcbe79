import type {
  AfterCommitHandle,
  BeforeCommitHandle,
  HandlerOptions,
  KnownName,
  NewType,
  Selected,
  Selector,
} from './handler.interface.js';

const HANDLERS = 'oneaccess:handlers';

/** The name of every class with a handler, to recognise one in a factory that never runs. */
export const DECORATED_CLASSES = new Set<string>();

/** Compiles only on a method that can take the selected events in the chosen phase. */
type HandlerDecorator<On extends Selector<string>, Options> = <
  Method extends (Options extends { phase: 'before-commit' }
    ? BeforeCommitHandle<Selected<On>>
    : AfterCommitHandle<Selected<On>>),
>(
  target: object,
  key: string,
  descriptor: TypedPropertyDescriptor<Method>,
) => void;

export interface DecoratedMethod {
  method: string;
  definition: object;
}

/** Makes a provider's method a handler for one event type or transition, a list of them, or `'*'` for all. */
export function OnOneAccessEvent<
  const On extends Selector<KnownName> | '*',
  Options extends HandlerOptions,
>(on: On, options: Options): HandlerDecorator<On, Options>;
export function OnOneAccessEvent<
  const On extends Selector<string>,
  Options extends HandlerOptions & NewType,
>(on: On, options: Options): HandlerDecorator<On, Options>;
export function OnOneAccessEvent(on: Selector<string>, options: HandlerOptions): MethodDecorator {
  return (target, method) => {
    if (typeof target === 'function') {
      throw new TypeError(`@OnOneAccessEvent cannot be used on the static ${String(method)}()`);
    }
    DECORATED_CLASSES.add(target.constructor.name);
    // Kept on the class, where a decorator that wraps the method cannot lose it.
    const added = { method, definition: { ...options, on } };
    Reflect.defineMetadata(HANDLERS, [...decoratedMethods(target), added], target);
  };
}

/** @param target A class's prototype, or an instance. */
export function decoratedMethods(target: object): DecoratedMethod[] {
  return (Reflect.getMetadata(HANDLERS, target) ?? []) as DecoratedMethod[];
}
