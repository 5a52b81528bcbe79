import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Page } from '../../../../platform/database/page.js';
import type { MassRemoval, RemovedPerson } from '../../../../access/leavers/mass-removal.reader.js';
import { type Query, request } from '../api.js';
import { Confirmation } from '../components/confirmation.js';
import { Empty } from '../components/empty.js';
import { Filter } from '../components/filter.js';
import { Loaded } from '../components/loaded.js';
import { ViewHeader } from '../components/view-header.js';
import { t } from '../language/language.js';
import { useAction } from '../use-action.js';
import { useList } from '../use-list.js';
import { reload } from '../use-resource.js';
import { HeldRemoval } from './held-removal.js';

type Answer = MassRemoval & { people: Page<RemovedPerson> };

const QUERIES: Partial<Record<string, Query>> = {
  closing: { closing: true },
  returned: { returned: true },
};

export function MassRemovalView({ parameters }: { parameters: URLSearchParams }): VNode {
  const show = parameters.get('show') ?? undefined;
  // Slowly, since each answer counts the whole removal.
  const people = useList(
    'mass-removal',
    { ...QUERIES[show ?? ''] },
    'slow',
    (answer: Answer) => answer.people,
  );
  const isNone = people.error?.status === 404;
  const removal = isNone ? undefined : people.answer;
  // The question keeps its counts, so that the operator confirms the ones that they have read.
  const [asked, setAsked] = useState<MassRemoval>();
  const { act, isBusy, outcome } = useAction();
  const ask = (unlessClosing?: number): void =>
    void request<MassRemoval>('mass-removal?limit=1').then(
      (now) => setAsked(now.closing === unlessClosing ? undefined : now),
      reload,
    );
  const release = ({ closing }: MassRemoval): void =>
    act(
      `mass-removal/release?closing=${closing}`,
      ({ closing: count, returned }) =>
        t(
          'Released. {count} person is losing access, and {returned} who came back will keep it.|Released. {count} people are losing access, and {returned} who came back will keep it.',
          { count, returned },
        ),
      { onFailure: () => ask(closing) },
    );

  return (
    <>
      <ViewHeader
        title={t('Mass removal')}
        summary={t('Leavers past the limit wait here until you decide.')}
      >
        {removal && (
          <Filter
            name="show"
            value={show}
            all={t('Everyone')}
            labels={{ closing: 'Will lose access', returned: 'Came back' }}
          />
        )}
        <button class="reads" onClick={reload}>
          {t('Refresh')}
        </button>
        {removal && (
          <button class="danger" disabled={isBusy} onClick={() => ask()}>
            {t('Release…')}
          </button>
        )}
      </ViewHeader>
      {outcome}
      {isNone ? (
        <div class="card">
          <Empty title={t('No mass removal is being held')}>
            {t('Leavers are held when more people leave than ONEACCESS_LEAVER_LIMIT allows.')}
          </Empty>
        </div>
      ) : (
        <Loaded resource={{ ...people, data: removal }}>
          {(data) => <HeldRemoval removal={data} people={{ ...people, error: undefined }} />}
        </Loaded>
      )}
      {asked && (
        <Confirmation
          title={t('Release the mass removal?')}
          action={t('Release')}
          onClose={(isConfirmed) => {
            setAsked(undefined);
            if (isConfirmed) release(asked);
          }}
        >
          <p>
            {t(
              '{count} person will lose access, and {returned} who came back will keep it. This cannot be undone.|{count} people will lose access, and {returned} who came back will keep it. This cannot be undone.',
              { count: asked.closing, returned: asked.returned },
            )}
          </p>
        </Confirmation>
      )}
    </>
  );
}
