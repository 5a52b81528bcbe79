import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import { messageOf, SetupError } from '../../platform/common/errors.js';
import { MODULE_OPTIONS } from '../../platform/config/module-options.js';
import { Settings } from '../../platform/config/settings.js';
import { type Handler, type Phase, toHandler } from './handler.js';
import {
  type Candidate,
  fileHandlers,
  listedHandlers,
  providerHandlers,
} from './handler.sources.js';
import { maySelect } from './selection.js';

/** Gathers the handlers from every source at start, and refuses to start if one is at fault. */
@Injectable()
export class HandlerRegistry implements OnModuleInit {
  private handlers: Handler[] = [];

  constructor(
    @Inject(MODULE_OPTIONS) private readonly options: { handlers?: readonly unknown[] },
    private readonly settings: Settings,
    private readonly discovery: DiscoveryService,
  ) {}

  async onModuleInit(): Promise<void> {
    const { forward, handlersFile } = this.settings;
    this.handlers = checked([
      ...(forward
        ? [{ origin: 'FORWARD_URL', definition: { name: 'forward', on: '*', forward } }]
        : []),
      ...listedHandlers(this.options.handlers ?? [], 'handlers').map(inApplication),
      ...(await fileHandlers(handlersFile)),
      ...providerHandlers(this.discovery).map(inApplication),
    ]);
  }

  inPhase(phase: Phase): Handler[] {
    return this.handlers.filter((handler) => handler.phase === phase);
  }

  /** The before-commit handlers that an event of this type may turn out to be for. */
  consultedOn(type: string): Handler[] {
    return this.inPhase('before-commit').filter(({ on }) => maySelect(on, type));
  }

  /** Whether a handler answers for this type, which the receiver itself does not know. */
  takesOn(type: string): boolean {
    return takesOn(this.handlers, type);
  }
}

function inApplication(candidate: Candidate): Candidate {
  return { ...candidate, isInApplication: true };
}

function checked(candidates: readonly Candidate[]): Handler[] {
  const handlers: Handler[] = [];
  const origins = new Map<string, string>();
  const faults: string[] = [];
  for (const { origin, definition, isInApplication = false } of candidates) {
    try {
      const handler = toHandler(definition);
      const twin = origins.get(handler.name);
      if (twin) throw new Error(`has the name "${handler.name}", as ${twin} has. Rename one`);
      origins.set(handler.name, origin);
      handlers.push({ ...handler, isInApplication });
    } catch (error) {
      faults.push(`${origin} ${messageOf(error)}.`);
    }
  }
  for (const { name, newTypes } of handlers) {
    for (const type of newTypes.filter((newType) => !takesOn(handlers, newType))) {
      faults.push(`"${name}" would never run: no before-commit handler takes on ${type}.`);
    }
  }
  if (faults.length > 0) throw SetupError.listing('The handlers are not usable:', faults);
  return handlers;
}

function takesOn(handlers: readonly Handler[], type: string): boolean {
  return handlers.some(
    ({ phase, newTypes }) => phase === 'before-commit' && newTypes.includes(type),
  );
}
