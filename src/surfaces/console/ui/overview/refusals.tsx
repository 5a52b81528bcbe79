import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Refusal } from '../../../../records/refusals/refusal.store.js';
import { Badge } from '../components/badge.js';
import { Card } from '../components/card.js';
import { Confirmation } from '../components/confirmation.js';
import { Empty } from '../components/empty.js';
import { Paged } from '../components/paged.js';
import { Time } from '../components/time.js';
import { t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import { useAction } from '../use-action.js';
import { useList } from '../use-list.js';
import { RefusalSubject, subjectOf } from './refusal-subject.js';

export function Refusals(): VNode {
  const refusals = useList<Refusal>('refusals', { limit: 10 });
  const [toDismiss, setToDismiss] = useState<Refusal>();
  const { act, outcome } = useAction();
  return (
    <>
      {outcome}
      <Card title={t('Refused callbacks')} note={t('Newest first')}>
        <Paged list={refusals} empty={<Empty title={t('No callback has been refused')} />}>
          {(refusal) => <Entry refusal={refusal} onDismiss={() => setToDismiss(refusal)} />}
        </Paged>
      </Card>
      {toDismiss && (
        <Confirmation
          title={t('Dismiss this refusal?')}
          action={t('Dismiss refusal')}
          onClose={(isConfirmed) => {
            setToDismiss(undefined);
            if (isConfirmed)
              act(`refusals/${toDismiss.id}/dismiss`, () => t('The refusal is dismissed.'));
          }}
        >
          <Entry refusal={toDismiss} />
          <p>
            {t(
              'The refused change is not applied, and you are not warned of it again. If it was a rename, it no longer keeps reconciliation from disabling the user. This cannot be undone.',
            )}
          </p>
        </Confirmation>
      )}
    </>
  );
}

function Entry({ refusal, onDismiss }: { refusal: Refusal; onDismiss?: () => void }): VNode {
  const { at, code, cause, hint, codedHint, type, resolvedAt, dismissedAt } = refusal;
  return (
    <article class="entry">
      <div class="line">
        <Badge tone={resolvedAt ? 'plain' : 'bad'}>{code}</Badge>
        {/* As OneAccess's own sync record shows it. */}
        <strong lang="en">{cause}</strong>
        {type && <code class="muted">{type}</code>}
        {subjectOf(refusal) && <RefusalSubject refusal={refusal} />}
        {dismissedAt && <Badge tone="plain">{t('Dismissed')}</Badge>}
        {resolvedAt && !dismissedAt && <Badge tone="good">{t('Resolved')}</Badge>}
        <Time at={at} />
      </div>
      {hint && !resolvedAt && (
        <p class="inset">
          <strong>{t('Fix:')}</strong> {fromServer(hint, codedHint)}
        </p>
      )}
      {onDismiss && !resolvedAt && (
        <div class="controls">
          <button onClick={onDismiss}>{t('Dismiss…')}</button>
        </div>
      )}
    </article>
  );
}
