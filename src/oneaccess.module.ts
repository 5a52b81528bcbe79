import { Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { ACCOUNT_PROVIDERS } from './accounts/account.providers.js';
import { ReviewSchedule } from './accounts/review/review.schedule.js';
import { CALLBACK_PROVIDERS } from './callback/callback.providers.js';
import { CONCERN_PROVIDERS } from './concerns/concern.providers.js';
import { CONFIG_PROVIDERS } from './config/config.providers.js';
import { AutomaticRelease } from './deliveries/control/automatic-release.js';
import { DeliveryLifecycleModule } from './deliveries/delivery-lifecycle.module.js';
import { DELIVERY_PROVIDERS } from './deliveries/delivery.providers.js';
import { DIRECTORY_PROVIDERS } from './directory/directory.providers.js';
import { EVENT_CONTROLLERS } from './events/event.controllers.js';
import { HandlerRegistry } from './handlers/handler.registry.js';
import { JOURNAL_PROVIDERS } from './journal/journal.providers.js';
import { LEAVER_PROVIDERS } from './leavers/leaver.providers.js';
import { ConfigurableModuleClass } from './oneaccess.module-definition.js';
import { RECONCILIATION_PROVIDERS } from './reconciliation/reconciliation.providers.js';
import { RECORDING_PROVIDERS } from './recording/recording.providers.js';
import { REFUSAL_PROVIDERS } from './refusals/refusal.providers.js';
import { RETENTION_PROVIDERS } from './retention/retention.providers.js';

const providers = [
  ...CONFIG_PROVIDERS,
  ...DIRECTORY_PROVIDERS,
  ...JOURNAL_PROVIDERS,
  ...REFUSAL_PROVIDERS,
  HandlerRegistry,
  ...LEAVER_PROVIDERS,
  ...DELIVERY_PROVIDERS,
  ...ACCOUNT_PROVIDERS,
  AutomaticRelease,
  ReviewSchedule,
  ...RECORDING_PROVIDERS,
  ...EVENT_CONTROLLERS,
  ...RECONCILIATION_PROVIDERS,
  ...RETENTION_PROVIDERS,
  ...CONCERN_PROVIDERS,
  ...CALLBACK_PROVIDERS,
];

/** The whole receiver. It has its own database connections, and installs nothing global. */
@Module({
  imports: [DiscoveryModule, DeliveryLifecycleModule],
  providers,
  // A host can inject only those whose tokens the package exports. The rest serve our monitoring,
  // and the guard, interceptor, pipe and filter on a team's own controller.
  exports: providers,
})
export class OneAccessModule extends ConfigurableModuleClass {}
