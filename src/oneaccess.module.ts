import { Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { ACCOUNT_PROVIDERS } from './access/accounts/account.providers.js';
import { ReviewSchedule } from './access/accounts/review/review.schedule.js';
import { AutomaticRelease } from './access/deliveries/control/automatic-release.js';
import { DeliveryLifecycleModule } from './access/deliveries/delivery-lifecycle.module.js';
import { DELIVERY_PROVIDERS } from './access/deliveries/delivery.providers.js';
import { HandlerRegistry } from './access/handlers/handler.registry.js';
import { LEAVER_PROVIDERS } from './access/leavers/leaver.providers.js';
import { CALLBACK_PROVIDERS } from './intake/callback/callback.providers.js';
import { EVENT_CONTROLLERS } from './intake/events/event.controllers.js';
import { RECONCILIATION_PROVIDERS } from './intake/reconciliation/reconciliation.providers.js';
import { RECORDING_PROVIDERS } from './intake/recording/recording.providers.js';
import { ConfigurableModuleClass } from './oneaccess.module-definition.js';
import { CONCERN_PROVIDERS } from './operations/concerns/concern.providers.js';
import { RETENTION_PROVIDERS } from './operations/retention/retention.providers.js';
import { CONFIG_PROVIDERS } from './platform/config/config.providers.js';
import { DIRECTORY_PROVIDERS } from './records/directory/directory.providers.js';
import { JOURNAL_PROVIDERS } from './records/journal/journal.providers.js';
import { REFUSAL_PROVIDERS } from './records/refusals/refusal.providers.js';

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
