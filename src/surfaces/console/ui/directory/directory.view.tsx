import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Empty } from '../components/empty.js';
import { ViewHeader } from '../components/view-header.js';
import { t } from '../language/language.js';
import { useRemembered } from '../use-remembered.js';
import { RecordPane } from './record-pane.js';
import { KINDS } from './records.js';
import { SearchResults } from './search-results.js';
import { Tree } from './tree.js';

/** A search reads every user, so it waits for a pause in the typing. */
const TYPING_PAUSE_MS = 200;

export function DirectoryView({ parameters }: { parameters: URLSearchParams }): VNode {
  const [search, setSearch] = useRemembered('search', '');
  const [typed, setTyped] = useState(search);
  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed.trim()), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);

  const kind = KINDS.find((name) => parameters.get(name));
  const id = kind && parameters.get(kind);
  return (
    <>
      <ViewHeader title={t('Directory')} summary={t('Read-only: make changes in OneAccess.')} />
      <div class={id ? 'directory has-record' : 'directory'}>
        <section class="card finder" aria-label={t('Users and organizations')}>
          <input
            type="search"
            aria-label={t('Search')}
            placeholder={t('Name, username, email, phone, code or id')}
            maxLength={255}
            value={typed}
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          />
          <div class="tree">{search ? <SearchResults q={search} /> : <Tree />}</div>
        </section>
        {id ? (
          <RecordPane key={`${kind} ${id}`} kind={kind} id={id} />
        ) : (
          <div class="card prompt">
            <Empty title={t('Nothing is selected')}>
              {t('Choose a user or an organization to see its fields and history.')}
            </Empty>
          </div>
        )}
      </div>
    </>
  );
}
