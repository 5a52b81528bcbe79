import type { VNode } from 'preact';
import type { Overview } from '../../../api/overview/overview.interface.js';
import { ViewHeader } from '../components/view-header.js';
import { t } from '../language/language.js';
import { useAction } from '../use-action.js';
import { AlertFailureNotice } from './alert-failure.js';
import { Health } from './health.js';
import { Protections } from './protections.js';
import { Refusals } from './refusals.js';
import { SetupSteps } from './setup-steps.js';
import { Tiles } from './tiles.js';

export function OverviewView({ overview }: { overview: Overview }): VNode {
  const isNew = overview.lastEventAt === null && overview.users + overview.organizations === 0;
  const action = useAction();
  return (
    <>
      <ViewHeader title={t('Overview')} summary={t('The state of the sync with OneAccess.')} />
      {action.outcome}
      <Health overview={overview} action={action} />
      {overview.alertFailure && <AlertFailureNotice failure={overview.alertFailure} />}
      <Tiles overview={overview} />
      <div class="columns">
        <div class="stack">
          {isNew && <SetupSteps overview={overview} />}
          <Refusals overview={overview} />
        </div>
        <Protections protections={overview.protections} />
      </div>
    </>
  );
}
