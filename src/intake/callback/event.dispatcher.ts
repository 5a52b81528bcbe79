import { Injectable, type OnModuleInit, type Type } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import { HandlerRegistry } from '../../access/handlers/handler.registry.js';
import { excerpt } from '../../platform/common/text.js';
import { Settings } from '../../platform/config/settings.js';
import { HintedError } from '../../protocol/hinted.error.js';
import { EventController, routesOf } from '../events/event.decorators.js';
import { readPayload } from '../events/payload.js';
import { EventRecorder } from '../recording/event.recorder.js';
import type { IncomingEvent, IncomingMessage, Outcome } from '../recording/incoming.interface.js';

type Method = (message: IncomingMessage) => Outcome | Promise<Outcome>;

interface Route {
  payload: Type<object> | undefined;
  method: Method;
}

/** Hands a message to the event controller that declares its type, with its payload validated. */
@Injectable()
export class EventDispatcher implements OnModuleInit {
  private readonly routes = new Map<string, Route>();

  constructor(
    private readonly discovery: DiscoveryService,
    private readonly registry: HandlerRegistry,
    private readonly recorder: EventRecorder,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    for (const provider of this.discovery.getProviders({ metadataKey: EventController.KEY })) {
      const controller = provider.instance as Record<string, Method>;
      for (const { type, payload, method } of routesOf(provider.metatype as Type<object>)) {
        this.routes.set(type, { payload, method: (controller[method] as Method).bind(controller) });
      }
    }
  }

  dispatch(message: IncomingMessage): Outcome | Promise<Outcome> {
    const route = this.routes.get(message.type);
    if (route) return route.method(route.payload ? this.read(message, route.payload) : message);
    if (!this.registry.takesOn(message.type)) throw unsupportedType(message.type);
    return this.recorder.record(this.read(message));
  }

  /** Every type that is answered, by a controller or a handler. */
  get types(): string[] {
    const taken = this.registry.inPhase('before-commit').flatMap(({ newTypes }) => newTypes);
    return [...this.routes.keys(), ...taken];
  }

  private read({ envelope, type, text }: IncomingMessage, Class?: Type<object>): IncomingEvent {
    return { envelope, type, text, payload: readPayload(text, Class, this.settings.secretFields) };
  }
}

export function unsupportedType(type: string): HintedError {
  return new HintedError('400', `Unsupported event type: ${excerpt(type)}`, {
    code: 'typeUnsupported',
  });
}
