import type { ComponentChildren, VNode } from 'preact';
import type { Overview } from '../../../api/overview/overview.interface.js';
import { formatAge, formatCount, formatTime } from '../format.js';
import { t } from '../language/language.js';
import { linkTo } from '../route.js';

export function Tiles({ overview }: { overview: Overview }): VNode {
  const { lastEventAt, lastUrlCheckAt } = overview;
  return (
    <dl class="tiles">
      <Tile label={t('Users')} value={formatCount(overview.users)}>
        <a href={linkTo('directory')}>{t('Find a user')}</a>
      </Tile>
      <Tile label={t('Organizations')} value={formatCount(overview.organizations)}>
        <a href={linkTo('directory')}>{t('Open the tree')}</a>
      </Tile>
      <Tile label={t('Last event')} value={lastEventAt ? formatAge(lastEventAt) : t('None')}>
        {lastEventAt && formatTime(lastEventAt)}
      </Tile>
      <Tile
        label={t('Last URL check')}
        value={lastUrlCheckAt ? formatAge(lastUrlCheckAt) : t('None')}
      >
        {lastUrlCheckAt && formatTime(lastUrlCheckAt)}
      </Tile>
      <Tile label={t('Failed deliveries')} value={formatCount(overview.failedDeliveries)}>
        {t('{count} pending', { count: overview.pendingDeliveries })}
      </Tile>
    </dl>
  );
}

function Tile(props: { label: string; value: string; children?: ComponentChildren }): VNode {
  return (
    <div class="card">
      <dt class="muted">{props.label}</dt>
      <dd class="figure">{props.value}</dd>
      {props.children && <dd class="muted small">{props.children}</dd>}
    </div>
  );
}
