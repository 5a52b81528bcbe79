import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Overview } from '../../api/overview/overview.interface.js';
import { Badge } from './components/badge.js';
import { Brand } from './components/brand.js';
import { Loaded, ShownError } from './components/loaded.js';
import { Notice } from './components/notice.js';
import { DeliveriesView } from './deliveries/deliveries.view.js';
import { DirectoryView } from './directory/directory.view.js';
import { EventsView } from './events/events.view.js';
import { formatCount, TIME_ZONE } from './format.js';
import { HandlersView } from './handlers/handlers.view.js';
import { LanguageSwitch } from './language/language-switch.js';
import { t } from './language/language.js';
import { LeaversView } from './leavers/leavers.view.js';
import { MassRemovalView } from './leavers/mass-removal.view.js';
import { OverviewView } from './overview/overview.view.js';
import { ReconciliationView } from './reconciliation/reconciliation.view.js';
import { linkTo, useRoute, VIEWS, type View } from './route.js';
import { signOut } from './session.js';
import { useResource } from './use-resource.js';

/** The frame of every view. Its reading of the overview doubles as the connection check. */
export function Shell(): VNode {
  const { view, parameters } = useRoute();
  const overview = useResource<Overview>('overview');
  const failed = overview.data?.failedDeliveries ?? 0;
  useEffect(() => {
    scrollTo(0, 0);
  }, [view]);
  document.title = `${t(VIEWS[view])} · ${t('OneAccess receiver')}`;

  return (
    <ShownError value={overview.error?.message}>
      <header class="masthead">
        <Brand />
        <nav aria-label={t('Views')}>
          {(Object.keys(VIEWS) as View[]).map((name) => (
            <a key={name} href={linkTo(name)} aria-current={name === view && 'page'}>
              {t(VIEWS[name])}
              {name === 'deliveries' && failed > 0 && (
                <Badge tone="bad">
                  {formatCount(failed)}
                  <span class="unseen"> {t('Failed')}</span>
                </Badge>
              )}
            </a>
          ))}
        </nav>
        <div class="account">
          <LanguageSwitch />
          <button class="quiet" onClick={() => signOut()}>
            {t('Sign out')}
          </button>
        </div>
      </header>
      <main class="view">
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
        <p class="muted small">{t('Times are in {zone}.', { zone: TIME_ZONE })}</p>
      </main>
    </ShownError>
  );
}
