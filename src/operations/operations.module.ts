import { Module } from '@nestjs/common';
import { ACCESS_ENTITIES, AccessModule } from '../access/access.module.js';
import { IntakeModule } from '../intake/intake.module.js';
import { RECORD_ENTITIES, RecordsModule } from '../records/records.module.js';
import { ActionServices } from './actions/action-services.js';
import { Actions } from './actions/actions.js';
import { Alerter } from './concerns/alerts/alerter.js';
import { ChatRobot } from './concerns/alerts/chat.robot.js';
import { Heartbeat } from './concerns/alerts/heartbeat.js';
import { ConcernReader } from './concerns/concern.reader.js';
import { ConcernWatch } from './concerns/concern.watch.js';
import { Authenticator } from './operators/authenticator.js';
import { OperatorEntity } from './operators/operator.entity.js';
import { OperatorReader } from './operators/operator.reader.js';
import { DeletedUserReader } from './retention/deleted-user.reader.js';
import { ErasableReader } from './retention/erasable.reader.js';
import { Eraser } from './retention/eraser.js';
import { RetentionService } from './retention/retention.service.js';

/** Of this group and of those above it, which is all of them. */
export const ENTITIES = [...RECORD_ENTITIES, ...ACCESS_ENTITIES, OperatorEntity];

const exported = [
  Actions,
  Authenticator,
  OperatorReader,
  DeletedUserReader,
  ErasableReader,
  ConcernReader,
  ChatRobot,
];

/** What can a person do, and what needs one? */
@Module({
  imports: [RecordsModule, AccessModule, IntakeModule],
  providers: [
    ...exported,
    ActionServices,
    Eraser,
    ConcernWatch,
    Alerter,
    Heartbeat,
    RetentionService,
  ],
  exports: exported,
})
export class OperationsModule {}
