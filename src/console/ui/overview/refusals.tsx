import type { VNode } from 'preact';
import type { Refusal } from '../../../journal/refusal.store.js';
import { Badge } from '../components/badge.js';
import { Card } from '../components/card.js';
import { Empty } from '../components/empty.js';
import { Paged } from '../components/paged.js';
import { Time } from '../components/time.js';
import { t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import { useList } from '../use-list.js';
import { RefusalSubject, subjectOf } from './refusal-subject.js';

export function Refusals(): VNode {
  const refusals = useList<Refusal>('refusals', { limit: 10 });
  return (
    <Card title={t('Refused callbacks')} note={t('Newest first')}>
      <Paged list={refusals} empty={<Empty title={t('No callback has been refused')} />}>
        {(refusal) => <Entry refusal={refusal} />}
      </Paged>
    </Card>
  );
}

function Entry({ refusal }: { refusal: Refusal }): VNode {
  const { at, code, cause, hint, type, resolvedAt } = refusal;
  return (
    <article class="entry">
      <div class="line">
        <Badge tone={resolvedAt ? 'plain' : 'bad'}>{code}</Badge>
        {/* As OneAccess's own sync record shows it. */}
        <strong lang="en">{cause}</strong>
        {type && <code class="muted">{type}</code>}
        {subjectOf(refusal) && <RefusalSubject refusal={refusal} />}
        {resolvedAt && <Badge tone="good">{t('Resolved')}</Badge>}
        <Time at={at} />
      </div>
      {hint && !resolvedAt && (
        <p class="inset">
          <strong>{t('Fix:')}</strong> {fromServer(hint)}
        </p>
      )}
    </article>
  );
}
