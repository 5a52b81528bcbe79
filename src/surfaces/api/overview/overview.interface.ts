import type { Summary } from '../../../intake/reconciliation/report.interface.js';
import type { AlertFailure } from '../../../operations/concerns/alerts/chat.robot.js';
import type { Concern } from '../../../operations/concerns/concern.js';
import type { Message } from '../../../platform/common/messages/message.js';
import type { Algorithm } from '../../../protocol/ciphers.js';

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
