import type { VNode } from 'preact';
import type { Protections } from '../../../api/overview/overview.interface.js';
import { Badge } from '../components/badge.js';
import { Card } from '../components/card.js';
import { Notice } from '../components/notice.js';
import { t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';

export function Protections({ protections }: { protections: Protections }): VNode {
  const { signature, encryption, timestampToleranceSeconds: seconds } = protections;
  const tolerance =
    seconds % 60
      ? t('Within {count} second|Within {count} seconds', { count: seconds })
      : t('Within {count} minute|Within {count} minutes', { count: seconds / 60 });
  return (
    <Card title={t('Protections')}>
      <dl class="protections">
        <Protection name={t('Security token')} state={t('Required')} />
        <Protection name={t('Signature')} state={signature && 'HMAC-SHA256'} />
        <Protection name={t('Encryption')} state={encryption !== 'NULL' && `AES-${encryption}`} />
        <Protection name={t('Timestamp check')} state={seconds > 0 && tolerance} />
      </dl>
      {protections.warnings.map((warning, index) => (
        <Notice key={warning} tone="warn">
          {t('{sentence}.', { sentence: fromServer(warning, protections.codedWarnings[index]) })}
        </Notice>
      ))}
      {protections.rotating && (
        <Notice tone="info">
          {t(
            'A previous token, key or algorithm is still accepted. Remove its _PREVIOUS setting once OneAccess uses the new one.',
          )}
        </Notice>
      )}
    </Card>
  );
}

function Protection({ name, state }: { name: string; state: string | false }): VNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{state ? <Badge tone="good">{state}</Badge> : <Badge tone="warn">{t('Off')}</Badge>}</dd>
    </div>
  );
}
