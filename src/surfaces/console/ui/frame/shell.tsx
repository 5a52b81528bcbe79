import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Me } from '../../../api/operators/me.controller.js';
import type { Overview } from '../../../api/overview/overview.interface.js';
import { Loaded, ShownError } from '../components/loaded.js';
import { Notice } from '../components/notice.js';
import { DeliveriesView } from '../deliveries/deliveries.view.js';
import { DirectoryView } from '../directory/directory.view.js';
import { EventsView } from '../events/events.view.js';
import { TIME_ZONE } from '../format.js';
import { HandlersView } from '../handlers/handlers.view.js';
import { t } from '../language/language.js';
import { LeaversView } from '../leavers/leavers.view.js';
import { MassRemovalView } from '../leavers/mass-removal.view.js';
import { OverviewView } from '../overview/overview.view.js';
import { ReconciliationView } from '../reconciliation/reconciliation.view.js';
import { useRoute, VIEWS } from '../route.js';
import { TrailView } from '../trail/trail.view.js';
import { useResource } from '../use-resource.js';
import { Sidebar } from './sidebar.js';

/** The frame of every view. Its reading of the overview doubles as the connection check. */
export function Shell(): VNode {
  const { view, parameters } = useRoute();
  const overview = useResource<Overview>('overview');
  // A token keeps its name and its role for as long as it works.
  const me = useResource<Me>('me', 'once').data;
  useEffect(() => {
    scrollTo(0, 0);
  }, [view]);
  document.title = `${t(VIEWS[view])} · ${t('OneAccess receiver')}`;

  return (
    <ShownError value={overview.error?.message}>
      <Sidebar view={view} failed={overview.data?.failedDeliveries ?? 0} me={me} />
      <main class={me?.role === 'operator' ? 'view' : 'view read-only'}>
        {overview.error && (
          <div class="outage">
            <Notice tone="bad" title={overview.error.message}>
              {t('What you see may be out of date. The console keeps trying.')}
            </Notice>
          </div>
        )}
        {view === 'overview' && (
          <Loaded resource={overview}>{(data) => <OverviewView overview={data} />}</Loaded>
        )}
        {view === 'directory' && <DirectoryView parameters={parameters} />}
        {view === 'events' && <EventsView parameters={parameters} />}
        {view === 'leavers' && <LeaversView parameters={parameters} />}
        {view === 'mass-removal' && <MassRemovalView parameters={parameters} />}
        {view === 'deliveries' && <DeliveriesView parameters={parameters} />}
        {view === 'handlers' && <HandlersView />}
        {view === 'reconciliation' && (
          <Loaded resource={overview}>
            {(data) => <ReconciliationView summary={data.reconciliation} />}
          </Loaded>
        )}
        {view === 'trail' && <TrailView parameters={parameters} />}
        <p class="muted small">{t('Times are in {zone}.', { zone: TIME_ZONE })}</p>
      </main>
    </ShownError>
  );
}
