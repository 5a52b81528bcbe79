import type { Summary } from '../../../intake/reconciliation/report.interface.js';
import type { AlertFailure } from '../../../operations/concerns/alerts/chat.robot.js';
import type { Concern } from '../../../operations/concerns/concern.js';
import type { Message } from '../../../platform/common/messages/message.js';
import type { Algorithm } from '../../../protocol/ciphers.js';

export interface Protections {
  signature: boolean;
  encryption: Algorithm;
  /**
   * 0 is off.
   * @fractional
   */
  timestampToleranceSeconds: number;
  /** Whether a _PREVIOUS setting is in force. */
  rotating: boolean;
  /** One for each that is off. */
  warnings: string[];
  codedWarnings: Message[];
}

export interface Overview {
  /** What needs a person, the most urgent first. */
  concerns: Concern[];
  /** Why the chat robot did not take the last message. */
  alertFailure: AlertFailure | null;
  users: number;
  organizations: number;
  pendingDeliveries: number;
  failedDeliveries: number;
  /** Of the last event, even if it has been pruned. */
  lastEventAt: string | null;
  lastUrlCheckAt: string | null;
  callbackPaths: readonly string[];
  protections: Protections;
  reconciliation: Summary & {
    /** Whether the management API is set up. */
    configured: boolean;
  };
}
