import type { VNode } from 'preact';
import type { Overview } from '../../../api/overview.interface.js';
import type { Refusal } from '../../../callback/callback.log.js';
import type { Page } from '../../../database/page.js';
import { ViewHeader } from '../components/view-header.js';
import { useResource } from '../use-resource.js';
import { Health } from './health.js';
import { Protections } from './protections.js';
import { Refusals } from './refusals.js';
import { SetupSteps } from './setup-steps.js';
import { Tiles } from './tiles.js';

export function OverviewView({ overview }: { overview: Overview }): VNode {
  const newest = useResource<Page<Refusal>>('refusals?limit=1');
  const isNew = overview.lastEventAt === null && overview.users + overview.organizations === 0;
  return (
    <>
      <ViewHeader title="Overview" summary="The state of the sync with OneAccess." />
      {newest.data && <Health overview={overview} refusal={newest.data.items[0]} />}
      <Tiles overview={overview} />
      <div class="columns">
        <div class="stack">
          {isNew && <SetupSteps overview={overview} />}
          <Refusals />
        </div>
        <Protections protections={overview.protections} />
      </div>
    </>
  );
}
