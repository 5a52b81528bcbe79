import { Alerter } from './alerts/alerter.js';
import { ChatRobot } from './alerts/chat.robot.js';
import { Heartbeat } from './alerts/heartbeat.js';
import { ConcernReader } from './concern.reader.js';
import { ConcernWatch } from './concern.watch.js';

export const CONCERN_PROVIDERS = [ConcernReader, ConcernWatch, ChatRobot, Alerter, Heartbeat];
