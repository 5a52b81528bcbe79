import type { VNode } from 'preact';
import type { Protections } from '../../../api/overview.interface.js';
import { Badge } from '../components/badge.js';
import { Card } from '../components/card.js';
import { Notice } from '../components/notice.js';
import { plural } from '../format.js';

export function Protections({ protections }: { protections: Protections }): VNode {
  const { signature, encryption, timestampToleranceSeconds: seconds } = protections;
  const tolerance = seconds % 60 ? plural(seconds, 'second') : plural(seconds / 60, 'minute');
  return (
    <Card title="Protections">
      <dl class="protections">
        <Protection name="Security token" state="Required" />
        <Protection name="Signature" state={signature && 'HMAC-SHA256'} />
        <Protection name="Encryption" state={encryption !== 'NULL' && `AES-${encryption}`} />
        <Protection name="Timestamp check" state={seconds > 0 && `Within ${tolerance}`} />
      </dl>
      {protections.warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}.
        </Notice>
      ))}
      {protections.rotating && (
        <Notice tone="info">
          A previous token, key or algorithm is still accepted. Remove its _PREVIOUS setting once
          OneAccess uses the new one.
        </Notice>
      )}
    </Card>
  );
}

function Protection({ name, state }: { name: string; state: string | false }): VNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{state ? <Badge tone="good">{state}</Badge> : <Badge tone="warn">Off</Badge>}</dd>
    </div>
  );
}
