import type { VNode } from 'preact';
import type { MassRemoval, RemovedPerson } from '../../../../access/leavers/mass-removal.reader.js';
import type { Page } from '../../../../platform/database/page.js';
import { type Query, withQuery } from '../api.js';
import { AddressField } from '../components/address-field.js';
import { Empty } from '../components/empty.js';
import { Filter } from '../components/filter.js';
import { Loaded } from '../components/loaded.js';
import { ViewHeader } from '../components/view-header.js';
import { t } from '../language/language.js';
import { type Question, useAction } from '../use-action.js';
import { useList } from '../use-list.js';
import { reload } from '../use-resource.js';
import { backIn, HeldRemoval } from './held-removal.js';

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
    { ...QUERIES[show ?? ''], q: parameters.get('q') ?? undefined },
    'slow',
    (answer: Answer) => answer.people,
  );
  const isNone = people.error?.status === 404;
  const removal = isNone ? undefined : people.answer;
  const { ask, outcome } = useAction();

  return (
    <>
      <ViewHeader
        title={t('Mass removal')}
        summary={t('Leavers past the limit wait here until you decide.')}
      >
        {removal && <AddressField name="q" type="search" label={t('Name or username')} />}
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
          <button class="danger" onClick={() => ask(releaseQuestion(removal))}>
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
    </>
  );
}

function releaseQuestion(removal: MassRemoval): Question {
  const [{ closing, through }, returned] = [removal, backIn(removal)];
  return {
    title: t('Release the mass removal?'),
    action: t('Release'),
    body: (
      <p>
        {t(
          '{count} person will lose access, and {returned} who came back will keep it. This cannot be undone.|{count} people will lose access, and {returned} who came back will keep it. This cannot be undone.',
          { count: closing, returned },
        )}{' '}
        {t('Whoever has left since this list was read stays held.')}
      </p>
    ),
    onConfirm: () => ({
      path: withQuery('mass-removal/release', { through }),
      done: ({ closing: count }) =>
        t(
          'Released. {count} person is losing access.|Released. {count} people are losing access.',
          { count },
        ),
      // A colleague was quicker, and the page now says so.
      expected: { 404: null },
    }),
  };
}
