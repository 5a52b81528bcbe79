import type { VNode } from 'preact';
import { AddressField } from '../components/address-field.js';
import { Empty } from '../components/empty.js';
import { Paged } from '../components/paged.js';
import { Scope } from '../components/scope.js';
import { ViewHeader } from '../components/view-header.js';
import { t } from '../language/language.js';
import { PeriodFields, periodIn } from '../period.js';
import { useDownload } from '../use-download.js';
import { useList } from '../use-list.js';
import type { ShownEntry } from './details.js';
import { Entry } from './entry.js';

export function TrailView({ parameters }: { parameters: URLSearchParams }): VNode {
  const filter = {
    ...periodIn(parameters),
    actor: parameters.get('actor') ?? undefined,
    userId: parameters.get('user') ?? undefined,
  };
  // A short page, since the name of each person on it is asked for.
  const entries = useList<ShownEntry>('trail', { ...filter, limit: 20 }, 'relaxed');
  const download = useDownload('trail', filter);
  const isFiltered = Object.values(filter).some(Boolean);
  return (
    <>
      <ViewHeader
        title={t('Trail')}
        summary={t(
          'Who did what, and which accounts the receiver opened and closed. Newest first.',
        )}
      >
        <PeriodFields />
        <AddressField name="actor" type="search" label={t('Actor’s exact name')} />
        {download.button}
      </ViewHeader>
      {download.failure}
      {filter.userId && <Scope name="user" value={filter.userId} />}
      <div class="card">
        <Paged
          list={entries}
          empty={<Empty title={t(isFiltered ? 'Nothing matches' : 'The trail is empty')} />}
        >
          {(entry) => <Entry entry={entry} />}
        </Paged>
      </div>
    </>
  );
}
