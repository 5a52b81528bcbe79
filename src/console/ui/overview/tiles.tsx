import type { ComponentChildren, VNode } from 'preact';
import type { Overview } from '../../../api/overview.interface.js';
import { formatAge, formatCount, formatTime } from '../format.js';
import { linkTo } from '../route.js';

export function Tiles({ overview }: { overview: Overview }): VNode {
  const { lastEventAt, lastUrlCheckAt } = overview;
  return (
    <dl class="tiles">
      <Tile label="Users" value={formatCount(overview.users)}>
        <a href={linkTo('directory')}>Find a user</a>
      </Tile>
      <Tile label="Organizations" value={formatCount(overview.organizations)}>
        <a href={linkTo('directory')}>Open the tree</a>
      </Tile>
      <Tile label="Last event" value={lastEventAt ? formatAge(lastEventAt) : 'None'}>
        {lastEventAt && formatTime(lastEventAt)}
      </Tile>
      <Tile label="Last URL check" value={lastUrlCheckAt ? formatAge(lastUrlCheckAt) : 'None'}>
        Since this process started
      </Tile>
      <Tile label="Failed deliveries" value={formatCount(overview.failedDeliveries)}>
        {formatCount(overview.pendingDeliveries)} pending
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
