import type { VNode } from 'preact';
import type { Refusal } from '../../../../records/refusals/stored-refusals.js';
import type { Overview } from '../../../api/overview/overview.interface.js';
import { Card } from '../components/card.js';
import { Empty } from '../components/empty.js';
import { Paged } from '../components/paged.js';
import { t } from '../language/language.js';
import { useAction } from '../use-action.js';
import { useList } from '../use-list.js';
import { RefusalEntry } from './refusal-entry.js';

export function Refusals({ overview }: { overview: Overview }): VNode {
  const refusals = useList<Refusal>('refusals', { grouped: true, limit: 10 });
  const { ask, outcome } = useAction();
  return (
    <>
      {outcome}
      <Card title={t('Refused callbacks')} note={t('Newest first')}>
        <Paged list={refusals} empty={<Empty title={t('No callback has been refused')} />}>
          {(refusal) => (
            <RefusalEntry refusal={refusal} ask={ask} acceptedAt={lastAcceptedAt(overview)} />
          )}
        </Paged>
      </Card>
    </>
  );
}

/** Empty if no callback has been accepted yet. */
export function lastAcceptedAt({ lastEventAt, lastUrlCheckAt }: Overview): string {
  return [lastEventAt ?? '', lastUrlCheckAt ?? ''].sort()[1] ?? '';
}
