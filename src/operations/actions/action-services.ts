import { Injectable } from '@nestjs/common';
import { LinkControl } from '../../access/accounts/links/link.control.js';
import { ReviewSchedule } from '../../access/accounts/review/review.schedule.js';
import { ReviewStore } from '../../access/accounts/review/review.store.js';
import { Reviewer } from '../../access/accounts/review/reviewer.js';
import { DeliveryControl } from '../../access/deliveries/control/delivery.control.js';
import { HandlerControl } from '../../access/deliveries/control/handler.control.js';
import { HandlerReader } from '../../access/deliveries/control/handler.reader.js';
import { MassRemovalRelease } from '../../access/deliveries/control/mass-removal.release.js';
import { Reconciler } from '../../intake/reconciliation/reconciler.js';
import { ReconciliationSchedule } from '../../intake/reconciliation/reconciliation.schedule.js';
import { Importer } from '../../intake/recording/importer.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { RefusalStore } from '../../records/refusals/refusal.store.js';
import { OperatorReader } from '../operators/operator.reader.js';
import { Eraser } from '../retention/eraser.js';

/** What the actions work with. A route or a command reaches those that change things only through an action. */
@Injectable()
export class ActionServices {
  constructor(
    readonly database: Database,
    readonly settings: Settings,
    readonly operators: OperatorReader,
    readonly handlerReader: HandlerReader,
    readonly handlers: HandlerControl,
    readonly deliveries: DeliveryControl,
    readonly links: LinkControl,
    readonly reviewer: Reviewer,
    readonly reviews: ReviewSchedule,
    readonly reviewStore: ReviewStore,
    readonly massRemoval: MassRemovalRelease,
    readonly refusals: RefusalStore,
    readonly reconciler: Reconciler,
    readonly comparisons: ReconciliationSchedule,
    readonly importer: Importer,
    readonly eraser: Eraser,
  ) {}
}
