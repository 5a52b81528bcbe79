import type { VNode } from 'preact';
import type { ConcernKind } from '../../../../operations/concerns/concern-kinds.js';
import { wordsOf } from '../../../../operations/concerns/concern-words.js';
import type { Concern } from '../../../../operations/concerns/concern.js';
import type { Page } from '../../../../platform/database/page.js';
import type { Refusal } from '../../../../records/refusals/stored-refusals.js';
import type { Overview } from '../../../api/overview/overview.interface.js';
import { Notice } from '../components/notice.js';
import { RetryButton } from '../deliveries/retry.js';
import { formatTime } from '../format.js';
import { ResumeButton } from '../handlers/resume-button.js';
import { useHandlers } from '../handlers/use-handlers.js';
import { language, rich, t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import { linkTo, type View, VIEWS } from '../route.js';
import type { Action, Question } from '../use-action.js';
import { useResource } from '../use-resource.js';
import { RefusalSubject, subjectOf } from './refusal-subject.js';

const NAMES_SHOWN = 5;

/** The concerns that are about deliveries, with the status of those. */
const STATUSES: Partial<Record<ConcernKind, string>> = {
  'delivery-failed': 'failed',
  'handler-failing': 'failing',
};

/** A concern, with the names and the causes that a chat group is not told. */
export function ConcernNotice({
  concern,
  overview,
  action,
}: {
  concern: Concern;
  overview: Overview;
  action: Action;
}): VNode {
  const { kind, severity, since } = concern;
  const { error, codedError, configured } = overview.reconciliation;
  const { message, advice } = wordsOf(concern, language === 'en' ? 'en' : 'zh', {
    hasApi: configured,
    inConsole: true,
  });
  return (
    <Notice
      tone={severity === 'critical' ? 'bad' : 'warn'}
      title={message}
      action={<Remedy concern={concern} action={action} />}
    >
      {kind === 'reconciliation-failed' ? fromServer(error ?? '', codedError) : advice}{' '}
      {kind === 'callback-refused' ? <RefusedPeople /> : <PageLink concern={concern} />}{' '}
      {since && <span class="muted">{t('Since {time}', { time: formatTime(since) })}</span>}
    </Notice>
  );
}

/** The concerns that one button mends. The others link to the page that has theirs. */
function Remedy({ concern, action }: { concern: Concern; action: Action }): VNode | null {
  const { kind, handler } = concern;
  if (Object.hasOwn(STATUSES, kind)) return <Retry name={handler} act={action.act} />;
  if (kind === 'handler-paused' && handler) return <ResumeButton name={handler} act={action.act} />;
  if (kind !== 'restored') return null;
  return <button onClick={() => action.ask(endRestoreQuestion())}>{t('End the steps…')}</button>;
}

function endRestoreQuestion(): Question {
  return {
    title: t('End the steps after the restore?'),
    action: t('End the steps'),
    body: (
      <p>
        {t(
          'Accounts can then be reopened again, also that of anyone whose leaving the backup lacks. Paused handlers stay paused.',
        )}
      </p>
    ),
    onConfirm: () => ({
      path: 'restore/done',
      done: () => t('The steps after the restore have ended.'),
    }),
  };
}

function Retry({ name, act }: { name: string | null; act: Action['act'] }): VNode | null {
  const handler = useHandlers().find((other) => other.name === name);
  return handler ? <RetryButton handler={handler} act={act} /> : null;
}

function PageLink({ concern: { kind, page } }: { concern: Concern }): VNode | null {
  if (!page || !Object.hasOwn(VIEWS, page)) return null;
  const view = page as View;
  return (
    <a href={linkTo(view, { status: STATUSES[kind] })}>
      {t('Go to {view}', { view: t(VIEWS[view]) })}
    </a>
  );
}

function RefusedPeople(): VNode | null {
  const refusals =
    useResource<Page<Refusal>>('refusals?resolved=false&limit=250').data?.items ?? [];
  const people = [
    ...new Map(refusals.filter(subjectOf).map((one) => [subjectOf(one), one])).values(),
  ];
  if (people.length === 0) return null;
  const names = (
    <span class="references">
      {people.slice(0, NAMES_SHOWN).map((refusal) => (
        <span key={refusal.id}>
          <RefusalSubject refusal={refusal} />
        </span>
      ))}
      {people.length > NAMES_SHOWN && <span>{t('and more')}</span>}
    </span>
  );
  return <>{rich('This affects {names}', { names })}</>;
}
