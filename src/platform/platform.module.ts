import { type DynamicModule, Global, Module, type ModuleMetadata, type Type } from '@nestjs/common';
import { MODULE_OPTIONS } from './config/module-options.js';
import { ProtocolSettings } from './config/protocol.settings.js';
import { Settings } from './config/settings.js';
import { Database } from './database/database.js';
import { assertNoUnfinishedMove } from './database/move/unfinished-move.js';
import { Scheduler } from './database/scheduler.js';

/**
 * Where and how do we run? It is global, so that options which a host resolves asynchronously reach
 * the other groups. A host cannot inject what it exports, since the package does not export the tokens.
 */
@Global()
@Module({
  providers: [{ provide: ProtocolSettings, useExisting: Settings }, Scheduler],
  exports: [ProtocolSettings, Scheduler],
})
export class PlatformModule {
  /** @param source Provides `MODULE_OPTIONS` and `Settings`. */
  static register(entities: Type[], source: ModuleMetadata): DynamicModule {
    const database = {
      provide: Database,
      inject: [Settings, MODULE_OPTIONS],
      useFactory: (settings: Settings, options: { entities?: Type[] }) =>
        Database.open(
          settings.database,
          [...entities, ...(options.entities ?? [])],
          assertNoUnfinishedMove,
        ),
    };
    return {
      module: PlatformModule,
      imports: source.imports,
      providers: [...(source.providers ?? []), database],
      exports: [MODULE_OPTIONS, Settings, Database],
    };
  }
}
