import type { Summary } from '../journal/report.interface.js';
import type { Algorithm } from '../protocol/ciphers.js';

export interface Protections {
  signature: boolean;
  encryption: Algorithm;
  timestampToleranceSeconds: number;
  rotating: boolean;
  warnings: string[];
}

export interface Overview {
  users: number;
  organizations: number;
  pendingDeliveries: number;
  failedDeliveries: number;
  lastEventAt: string | null;
  lastUrlCheckAt: string | null;
  lastUncheckedSignatureAt: string | null;
  callbackPaths: readonly string[];
  protections: Protections;
  reconciliation: Summary & { configured: boolean };
}
