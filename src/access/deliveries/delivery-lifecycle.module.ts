import { Module, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { ModuleRef, ModulesContainer } from '@nestjs/core';
import { DeliverySupervisor } from './delivery.supervisor.js';

/**
 * Starts the deliveries after every provider's `onApplicationBootstrap`, and ends them before any
 * `onModuleDestroy`. Nest has no such hooks, but it starts modules from the farthest to the root and
 * stops them in reverse, so this one places itself nearer than the root.
 */
@Module({})
export class DeliveryLifecycleModule implements OnApplicationBootstrap, OnModuleDestroy {
  constructor(
    private readonly moduleRef: ModuleRef,
    modules: ModulesContainer,
  ) {
    for (const module of modules.values()) {
      if (module.metatype === DeliveryLifecycleModule) module.distance = -1;
    }
  }

  onApplicationBootstrap(): Promise<void> {
    return this.supervisor.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.supervisor.stop();
  }

  private get supervisor(): DeliverySupervisor {
    return this.moduleRef.get(DeliverySupervisor, { strict: false });
  }
}
