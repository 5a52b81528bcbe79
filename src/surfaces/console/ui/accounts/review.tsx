import type { VNode } from 'preact';
import {
  FINDING_KINDS,
  ofKind,
  TO_GIVE,
  TO_TAKE,
} from '../../../../access/accounts/review/report.js';
import type { LastReview } from '../../../../access/accounts/review/review.store.js';
import type { HandlerStatus } from '../../../../access/deliveries/control/handler.reader.js';
import { Loaded } from '../components/loaded.js';
import { Notice } from '../components/notice.js';
import { formatTime } from '../format.js';
import { handlerPath } from '../handlers/questions.js';
import { rich, t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import type { Revocations } from '../leavers/open-revocations.js';
import { OpenCount } from '../reconciliation/open-count.js';
import { useAction } from '../use-action.js';
import { useResource } from '../use-resource.js';
import { FindingsOfKind } from './findings-of-kind.js';
import { applyQuestion, openIn } from './review-questions.js';

interface Props {
  handler: HandlerStatus;
  revocations: Revocations;
}

/** A handler's last review. The service reviews in the background, so this keeps reading it. */
export function Review({ handler, revocations }: Props): VNode {
  const { name, isReviewRunning } = handler;
  const action = useAction();
  const path = handlerPath(name, 'review');
  const review = useResource<LastReview>(
    path,
    isReviewRunning || action.isRecent ? 'live' : 'relaxed',
  );
  const last = review.data;
  const toApply = last ? ofKind(openIn(last), ...TO_TAKE, ...TO_GIVE) : [];
  const start = (): void =>
    action.act({
      path,
      done: () => t('The review of {name} has started. Its report will appear below.', { name }),
    });
  const title = t('Accounts in {name}', { name });
  return (
    <section class="stack" aria-label={title}>
      <header class="view-header">
        <h2>{title}</h2>
        <div class="controls">
          <button aria-disabled={isReviewRunning} onClick={isReviewRunning ? undefined : start}>
            {t('Review now')}
          </button>
          <button
            disabled={toApply.length === 0}
            onClick={() => last && action.ask(applyQuestion(last, toApply))}
          >
            {t('Apply…')}
          </button>
        </div>
      </header>
      {action.outcome}
      {isReviewRunning && (
        <label class="line muted">
          {t('A review is running.')}
          <progress />
        </label>
      )}
      {/* Until a review has succeeded, the 404 says that there was none, or why it failed. */}
      {review.error?.status === 404 ? (
        <Notice tone="warn">
          {t('No report yet.')} {review.error.reason}
        </Notice>
      ) : (
        <Loaded resource={review}>
          {(shown) => (
            <>
              <Verdict review={shown} revocations={revocations} />
              {FINDING_KINDS.map((kind) => (
                <FindingsOfKind
                  key={kind}
                  kind={kind}
                  review={shown}
                  handler={handler}
                  ask={action.ask}
                />
              ))}
            </>
          )}
        </Loaded>
      )}
    </section>
  );
}

function Verdict({ review, revocations }: { review: LastReview; revocations: Revocations }): VNode {
  const { handler, at, accounts, open, closingsToCome, nameless, error, codedError } = review;
  const applied = review.findings.length - openIn(review).length;
  return (
    <>
      {error && (
        <Notice tone="bad" title={t('The last review failed, or was not applied.')}>
          {fromServer(error, codedError)}
        </Notice>
      )}
      <OpenCount
        open={open}
        closingsToCome={closingsToCome}
        handler={handler}
        revocations={revocations}
        isInDoubt={Boolean(error)}
        isUnconfirmed={applied > 0}
      >
        {t('{count} account was reviewed on {time}.|{count} accounts were reviewed on {time}.', {
          time: formatTime(at),
          count: accounts,
        })}{' '}
        {applied > 0 &&
          t(
            '{count} finding has been dealt with, which the next review checks.|{count} findings have been dealt with, which the next review checks.',
            { count: applied },
          )}
      </OpenCount>
      {nameless.length > 0 && (
        <Notice tone="info">
          {rich(
            'The account with this id has no usable username: {ids}|The accounts with these ids have no usable username: {ids}',
            { count: nameless.length, ids: <bdi>{nameless.join(', ')}</bdi> },
          )}
        </Notice>
      )}
    </>
  );
}
