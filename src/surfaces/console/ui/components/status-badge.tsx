import type { VNode } from 'preact';
import type { RevocationStatus } from '../../../../access/leavers/revocation.entity.js';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';
import { Badge, type Tone } from './badge.js';

type Status = RevocationStatus | 'failing';

const LOOKS: Record<Status, [Tone, Message]> = {
  pending: ['plain', 'Pending'],
  failing: ['warn', 'Failing'],
  failed: ['bad', 'Failed'],
  held: ['warn', 'Held'],
  reopened: ['bad', 'Found open'],
  done: ['good', 'Done'],
  skipped: ['warn', 'Skipped'],
  returned: ['info', 'Came back'],
  unknown: ['plain', 'Outcome not recorded'],
};

/** The status of a delivery or of a revocation. */
export function StatusBadge({ status }: { status: Status }): VNode {
  const [tone, label] = LOOKS[status];
  return <Badge tone={tone}>{t(label)}</Badge>;
}
