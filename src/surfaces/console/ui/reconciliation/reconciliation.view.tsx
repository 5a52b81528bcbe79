import type { VNode } from 'preact';
import { leaversIn } from '../../../../intake/reconciliation/leavers-in.js';
import type {
  AnyFinding,
  LeftoverUser,
  ReconciliationReport,
} from '../../../../intake/reconciliation/report.interface.js';
import type { Overview } from '../../../api/overview/overview.interface.js';
import { Empty } from '../components/empty.js';
import { Loaded } from '../components/loaded.js';
import { Notice } from '../components/notice.js';
import { ViewHeader } from '../components/view-header.js';
import { formatTime } from '../format.js';
import type { Message } from '../language/chinese.js';
import { rich, t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import { OpenRevocations, useRevocations } from '../leavers/open-revocations.js';
import { type Action, useAction } from '../use-action.js';
import { useResource } from '../use-resource.js';
import { disableQuestion } from './disable-question.js';
import { Findings } from './findings.js';
import { OpenCount } from './open-count.js';

const SETTINGS =
  'ONEACCESS_API_URL, ONEACCESS_CLIENT_ID, ONEACCESS_CLIENT_SECRET, ONEACCESS_APPLICATION_ID';

export function ReconciliationView({ summary }: { summary: Overview['reconciliation'] }): VNode {
  const { configured, at, error, codedError } = summary;
  const { act, ask, isBusy, outcome } = useAction();
  // A comparison that fails is stored, and shown below.
  const compare = (): void =>
    act({
      path: 'reconciliation',
      done: () => t('Compared. Nothing was changed.'),
      expected: { 502: null },
    });
  return (
    <>
      <ViewHeader
        title={t('Reconciliation')}
        summary={t('Who still has access here, although OneAccess says that they should not.')}
      >
        <button
          class="primary"
          disabled={!configured}
          aria-disabled={isBusy}
          onClick={isBusy ? undefined : compare}
        >
          {isBusy ? t('Comparing…') : t('Compare now')}
        </button>
      </ViewHeader>
      {outcome}
      {error && (
        <Notice tone="bad" title={t('The last comparison with OneAccess did not succeed.')}>
          {fromServer(error, codedError)}
        </Notice>
      )}
      {!configured && (
        <Notice tone="info">
          {rich(
            'To compare from here, create an API application in OneAccess that may read accounts and organizations, and set {names}. Without one, run {command} with a list of usernames.',
            {
              names: <code>{SETTINGS}</code>,
              command: <code>oneaccess-receiver reconcile --file</code>,
            },
          )}
        </Notice>
      )}
      {at ? (
        <LastReport key={at} isInDoubt={Boolean(error)} ask={configured ? ask : undefined} />
      ) : (
        <div class="card">
          <Empty title={t('Not compared yet')}>
            {t('A lost callback can leave a leaver enabled. A comparison finds them.')}
          </Empty>
        </div>
      )}
    </>
  );
}

/**
 * A newer one shows in the overview, and replaces this component.
 *
 * @param ask Absent without the management API, since an apply compares again.
 */
function LastReport({ isInDoubt, ask }: { isInDoubt: boolean; ask?: Action['ask'] }): VNode {
  const revocations = useRevocations();
  // It can be large, so it is read again only while there can be closings to count.
  const report = useResource<ReconciliationReport>(
    'reconciliation',
    revocations === 'open' ? 'relaxed' : 'once',
  );
  const closingsToCome = revocations === 'ended' ? 0 : (report.data?.closingsToCome ?? 0);
  const leavers = report.data ? leaversIn(report.data) : [];
  const applyButton = (label: Message, users: LeftoverUser[]): VNode | undefined =>
    ask && users.length > 0 ? (
      <button onClick={() => ask(disableQuestion(users, report.data?.applyLimit ?? 0))}>
        {t(label)}
      </button>
    ) : undefined;
  const remedyFor = ({ id }: AnyFinding): VNode | undefined =>
    applyButton(
      'Disable…',
      leavers.filter((user) => user.id === id),
    );
  return (
    <Loaded resource={report}>
      {({ at, source, open, users, organizations, orphans }) => (
        <>
          {revocations === 'open' && closingsToCome === 0 && <OpenRevocations />}
          <OpenCount
            open={open}
            closingsToCome={closingsToCome}
            revocations={revocations}
            isInDoubt={isInDoubt}
            action={applyButton('Apply…', leavers)}
          >
            {t(`Compared with ${source === 'api' ? 'OneAccess' : 'a file'} on {time}.`, {
              time: formatTime(at),
            })}
          </OpenCount>
          <Findings
            title={t('Still enabled here, and gone from OneAccess')}
            findings={users.leftover.filter(({ spared }) => !spared)}
            remedyFor={remedyFor}
          />
          <Findings
            title={t('Spared, since they are newer than the file')}
            findings={users.leftover.filter(({ spared }) => spared)}
          />
          <Findings
            title={t('Users that differ')}
            findings={users.differing}
            remedyFor={remedyFor}
          />
          <Findings title={t('Orphan accounts')} findings={orphans} />
          <Findings title={t('Accounts that are missing here')} findings={users.missing} />
          <Findings
            title={t('Organizations that are gone from OneAccess')}
            kind="organization"
            findings={organizations.leftover}
          />
          <Findings
            title={t('Organizations that differ')}
            kind="organization"
            findings={organizations.differing}
          />
          <Findings
            title={t('Organizations that are missing here')}
            kind="organization"
            findings={organizations.missing}
          />
        </>
      )}
    </Loaded>
  );
}
