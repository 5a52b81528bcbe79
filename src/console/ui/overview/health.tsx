import type { VNode } from 'preact';
import type { Overview } from '../../../api/overview.interface.js';
import type { Page } from '../../../database/page.js';
import type { HandlerStatus } from '../../../deliveries/handler.control.js';
import type { Refusal } from '../../../journal/refusal.store.js';
import { Notice } from '../components/notice.js';
import { formatTime } from '../format.js';
import { t } from '../language/language.js';
import { linkTo } from '../route.js';
import { useResource } from '../use-resource.js';
import { concernsOf } from './concerns.js';

/** What needs a person, or else how far it is known that all is well. */
export function Health({ overview }: { overview: Overview }): VNode | null {
  const refusals = useResource<Page<Refusal>>('refusals?resolved=false&limit=250').data;
  const handlers = useResource<{ items: HandlerStatus[] }>('handlers').data;
  if (!refusals || !handlers) return null;
  const concerns = concernsOf(overview, refusals.items, handlers.items);
  if (concerns.length > 0) return <div class="concerns">{concerns}</div>;

  const { pendingDeliveries: count, lastEventAt, lastUrlCheckAt } = overview;
  const { equalAt, configured } = overview.reconciliation;
  if (!lastEventAt && !lastUrlCheckAt && overview.users === 0) return null;
  return (
    <div class="concerns">
      <Notice tone="good" title={t('The latest callback was accepted.')}>
        {count === 0 ? (
          t('No delivery is waiting.')
        ) : (
          <a href={linkTo('deliveries')}>
            {t('{count} delivery pending.|{count} deliveries pending.', { count })}
          </a>
        )}
      </Notice>
      {equalAt ? (
        <Notice tone="good">
          {t('The directory was last found equal to OneAccess on {time}.', {
            time: formatTime(equalAt),
          })}
        </Notice>
      ) : (
        <Notice tone="info" title={t('The directory has never been compared with OneAccess.')}>
          <a href={linkTo('reconciliation')}>{configured ? t('Compare now') : t('Set that up')}</a>
        </Notice>
      )}
    </div>
  );
}
