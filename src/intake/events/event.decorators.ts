import { SetMetadata, type Type } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';

const ROUTE = Symbol('ROUTE');

export interface EventRoute {
  type: string;
  /** Absent where the message is not JSON. */
  payload: Type<object> | undefined;
  method: string;
}

/** Marks a provider whose methods answer events. Nest itself cannot route on a field of the body. */
export const EventController = DiscoveryService.createDecorator();

/** Routes one event type to a method, with the message validated as the given class. */
export function EventType(type: string, payload?: Type<object>): MethodDecorator {
  return SetMetadata(ROUTE, { type, payload });
}

export function routesOf({ prototype }: Type<object>): EventRoute[] {
  const methods = prototype as Record<string, object>;
  return Object.getOwnPropertyNames(methods).flatMap((method) => {
    const route = Reflect.getMetadata(ROUTE, methods[method] ?? {}) as EventRoute | undefined;
    return route ? { ...route, method } : [];
  });
}
