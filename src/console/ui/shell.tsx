import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Overview } from '../../api/overview.interface.js';
import { Badge } from './components/badge.js';
import { Brand } from './components/brand.js';
import { Loaded, ShownError } from './components/loaded.js';
import { Notice } from './components/notice.js';
import { DeliveriesView } from './deliveries/deliveries.view.js';
import { DirectoryView } from './directory/directory.view.js';
import { EventsView } from './events/events.view.js';
import { formatCount } from './format.js';
import { OverviewView } from './overview/overview.view.js';
import { linkTo, useRoute, VIEWS, type View } from './route.js';
import { signOut } from './session.js';
import { useResource } from './use-resource.js';

/** The frame of every view. Its reading of the overview doubles as the connection check. */
export function Shell(): VNode {
  const { view, parameters } = useRoute();
  const overview = useResource<Overview>('overview');
  const failed = overview.data?.failedDeliveries ?? 0;
  useEffect(() => {
    document.title = `${VIEWS[view]} · OneAccess receiver`;
    scrollTo(0, 0);
  }, [view]);

  return (
    <ShownError value={overview.error?.message}>
      <header class="masthead">
        <Brand />
        <nav aria-label="Views">
          {(Object.keys(VIEWS) as View[]).map((name) => (
            <a key={name} href={linkTo(name)} aria-current={name === view && 'page'}>
              {VIEWS[name]}
              {name === 'deliveries' && failed > 0 && (
                <Badge tone="bad">
                  {formatCount(failed)}
                  <span class="unseen"> failed</span>
                </Badge>
              )}
            </a>
          ))}
        </nav>
        <button class="quiet" onClick={() => signOut()}>
          Sign out
        </button>
      </header>
      <main class="view">
        {overview.error && (
          <div class="outage">
            <Notice tone="bad" title={overview.error.message}>
              What you see may be out of date. The console keeps trying.
            </Notice>
          </div>
        )}
        {view === 'overview' && (
          <Loaded resource={overview}>{(data) => <OverviewView overview={data} />}</Loaded>
        )}
        {view === 'directory' && <DirectoryView parameters={parameters} />}
        {view === 'events' && <EventsView parameters={parameters} />}
        {view === 'deliveries' && (
          <DeliveriesView parameters={parameters} failed={failed} onChange={overview.reload} />
        )}
      </main>
    </ShownError>
  );
}
