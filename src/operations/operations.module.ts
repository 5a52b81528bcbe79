import { Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.js';
import { IntakeModule } from '../intake/intake.module.js';
import { RecordsModule } from '../records/records.module.js';
import { Alerter } from './concerns/alerts/alerter.js';
import { ChatRobot } from './concerns/alerts/chat.robot.js';
import { Heartbeat } from './concerns/alerts/heartbeat.js';
import { ConcernReader } from './concerns/concern.reader.js';
import { ConcernWatch } from './concerns/concern.watch.js';
import { Eraser } from './retention/eraser.js';
import { RetentionService } from './retention/retention.service.js';

const exported = [ConcernReader, ChatRobot, Eraser];

/** What can a person do, and what needs one? */
@Module({
  imports: [RecordsModule, AccessModule, IntakeModule],
  providers: [...exported, ConcernWatch, Alerter, Heartbeat, RetentionService],
  exports: exported,
})
export class OperationsModule {}
