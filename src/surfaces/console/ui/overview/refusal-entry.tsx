import type { VNode } from 'preact';
import type { Refusal } from '../../../../records/refusals/stored-refusals.js';
import { withQuery } from '../api.js';
import { Badge } from '../components/badge.js';
import { Time } from '../components/time.js';
import { formatTime } from '../format.js';
import { rich, t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import { linkTo } from '../route.js';
import type { Action, Question } from '../use-action.js';
import { RefusalSubject, subjectOf } from './refusal-subject.js';

interface Props {
  /** It may stand for several with one cause. */
  refusal: Refusal;
  ask?: Action['ask'];
  /** When a callback was last accepted. */
  acceptedAt?: string;
}

export function RefusalEntry({ refusal, ask, acceptedAt = '' }: Props): VNode {
  const { at, code, cause, hint, codedHint, type, count, firstAt, resolvedAt, dismissedAt } =
    refusal;
  // Such a one was refused for a key, the token or the like, and not for what it said.
  const isUnopened = subjectOf(refusal) === null;
  const isOver = isUnopened && at < acceptedAt;
  return (
    <article class="entry">
      <div class="line">
        <Badge tone={resolvedAt ? 'plain' : 'bad'}>{code}</Badge>
        {/* As OneAccess's own sync record shows it. */}
        <strong lang="en">{cause}</strong>
        {type && !firstAt && <code class="muted">{type}</code>}
        {firstAt && (
          <span>{t('{count} callbacks, from {time}', { count, time: formatTime(firstAt) })}</span>
        )}
        {!isUnopened && <RefusalSubject refusal={refusal} />}
        {dismissedAt && <Badge tone="plain">{t('Dismissed')}</Badge>}
        {resolvedAt && !dismissedAt && <Badge tone="good">{t('Resolved')}</Badge>}
        <Time at={at} />
      </div>
      {hint && !resolvedAt && (
        <p class={isOver ? 'muted' : 'inset'}>
          <strong>
            {t(isOver ? 'Callbacks have been accepted since. The cause was then:' : 'Fix:')}
          </strong>{' '}
          {fromServer(hint, codedHint)}
        </p>
      )}
      {ask && isUnopened && !resolvedAt && type !== 'CHECK_URL' && (
        <p class="inset">
          <strong>{t(isOver ? 'What to do now:' : 'And then:')}</strong>{' '}
          {rich(
            'OneAccess sends nothing again by itself. Retry the failed events there. Or run a full sync, and then look for missed leavers under {link}. Then press Dismiss.',
            { link: <a href={linkTo('reconciliation')}>{t('Reconciliation')}</a> },
          )}
        </p>
      )}
      {ask && !resolvedAt && (
        <div class="controls">
          <button onClick={() => ask(dismissQuestion(refusal, acceptedAt))}>{t('Dismiss…')}</button>
        </div>
      )}
    </article>
  );
}

function dismissQuestion(refusal: Refusal, acceptedAt: string): Question {
  const { id, count } = refusal;
  return {
    title: t('Dismiss this refusal?|Dismiss these {count} refusals?', { count }),
    action: t('Dismiss refusal|Dismiss refusals', { count }),
    body: (
      <>
        <RefusalEntry refusal={refusal} acceptedAt={acceptedAt} />
        <p>
          {t(
            'The refused change is not applied, and you are not warned of it again. If it was a rename, it no longer keeps reconciliation from disabling the user. This cannot be undone.',
          )}
        </p>
      </>
    ),
    onConfirm: () => ({
      path: withQuery(`refusals/${id}/dismiss`, { alike: count > 1 || undefined }),
      done: () => t('The refusal is dismissed.|The {count} refusals are dismissed.', { count }),
      expected: { 404: 'More have come meanwhile, so nothing was dismissed.' },
    }),
  };
}
