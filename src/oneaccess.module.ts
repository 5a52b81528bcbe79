import { Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { BodyParserBypass } from './callback/body-parser.bypass.js';
import { CallbackLog } from './callback/callback.log.js';
import { settingsFromOptions } from './config/options.js';
import { ProtocolSettings } from './config/protocol.settings.js';
import { Settings } from './config/settings.js';
import { Database } from './database/database.js';
import { DirectoryService } from './directory/directory.service.js';
import { MembershipEntity } from './directory/membership.entity.js';
import { OrganizationEntity } from './directory/organization.entity.js';
import { UserEntity } from './directory/user.entity.js';
import { EVENT_CONTROLLERS } from './events/event.controllers.js';
import { EventDispatcher } from './events/event.dispatcher.js';
import { EventRecorder } from './events/event.recorder.js';
import { DeliveryEntity } from './handlers/delivery.entity.js';
import { DeliveryReader } from './handlers/delivery.reader.js';
import { DeliveryStore } from './handlers/delivery.store.js';
import { DeliverySupervisor } from './handlers/delivery.supervisor.js';
import { HandlerRegistry, LISTED_HANDLERS } from './handlers/handler.registry.js';
import { EventEntity } from './journal/event.entity.js';
import { JournalReader } from './journal/journal.reader.js';
import { ReceiptEntity } from './journal/receipt.entity.js';
import { RetentionService } from './journal/retention.service.js';
import {
  ConfigurableModuleClass,
  MODULE_OPTIONS_TOKEN,
  type OneAccessOptions,
} from './oneaccess.module-definition.js';

const ENTITIES = [
  UserEntity,
  OrganizationEntity,
  MembershipEntity,
  EventEntity,
  ReceiptEntity,
  DeliveryEntity,
];

/** The whole receiver. It has its own database connections, and installs nothing global. */
@Module({
  imports: [DiscoveryModule],
  providers: [
    {
      provide: Settings,
      inject: [MODULE_OPTIONS_TOKEN],
      useFactory: (options: OneAccessOptions) => settingsFromOptions(Settings, options),
    },
    { provide: ProtocolSettings, useExisting: Settings },
    {
      provide: Database,
      inject: [Settings, MODULE_OPTIONS_TOKEN],
      useFactory: ({ database }: Settings, { entities = [] }: OneAccessOptions) =>
        Database.open(database, [...ENTITIES, ...entities]),
    },
    {
      provide: LISTED_HANDLERS,
      inject: [MODULE_OPTIONS_TOKEN],
      useFactory: ({ handlers = [] }: OneAccessOptions) => handlers,
    },
    BodyParserBypass,
    CallbackLog,
    EventDispatcher,
    ...EVENT_CONTROLLERS,
    EventRecorder,
    DirectoryService,
    JournalReader,
    RetentionService,
    HandlerRegistry,
    DeliveryStore,
    DeliveryReader,
    DeliverySupervisor,
  ],
  exports: [
    DirectoryService,
    // For the guard, interceptor, pipe and filter on a team's own controller.
    ProtocolSettings,
    CallbackLog,
    // For the standalone service's monitoring. The package does not export these tokens.
    Settings,
    Database,
    EventDispatcher,
    EventRecorder,
    JournalReader,
    DeliveryReader,
  ],
})
export class OneAccessModule extends ConfigurableModuleClass {}
