import { Module, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { ModuleRef, ModulesContainer } from '@nestjs/core';
import { DeliverySupervisor } from './access/deliveries/delivery.supervisor.js';
import { Scheduler } from './platform/database/scheduler.js';

/**
 * Starts what runs by itself. A command leaves this module out, and so runs none of it.
 *
 * That work calls a host's providers, so it starts after every `onApplicationBootstrap` and ends before
 * any `onModuleDestroy`. Nest has no such hooks, but it starts modules from the farthest to the root and
 * stops them in reverse, so this one places itself nearer than the root.
 */
@Module({})
export class BackgroundWorkModule implements OnApplicationBootstrap, OnModuleDestroy {
  constructor(
    private readonly scheduler: Scheduler,
    private readonly moduleRef: ModuleRef,
    modules: ModulesContainer,
  ) {
    for (const module of modules.values()) {
      if (module.metatype === BackgroundWorkModule) module.distance = -1;
    }
  }

  async onApplicationBootstrap(): Promise<void> {
    await this.supervisor.start();
    this.scheduler.start();
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([this.supervisor.stop(), this.scheduler.stop()]);
  }

  private get supervisor(): DeliverySupervisor {
    return this.moduleRef.get(DeliverySupervisor, { strict: false });
  }
}
