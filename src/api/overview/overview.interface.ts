import type { Message } from '../../common/messages/message.js';
import type { AlertFailure } from '../../concerns/alerts/chat.robot.js';
import type { Concern } from '../../concerns/concern.js';
import type { Algorithm } from '../../protocol/ciphers.js';
import type { Summary } from '../../reconciliation/report.interface.js';

export interface Protections {
  signature: boolean;
  encryption: Algorithm;
  timestampToleranceSeconds: number;
  rotating: boolean;
  warnings: string[];
  codedWarnings: Message[];
}

export interface Overview {
  concerns: Concern[];
  alertFailure: AlertFailure | null;
  users: number;
  organizations: number;
  pendingDeliveries: number;
  failedDeliveries: number;
  lastEventAt: string | null;
  lastUrlCheckAt: string | null;
  callbackPaths: readonly string[];
  protections: Protections;
  reconciliation: Summary & { configured: boolean };
}
