import type { VNode } from 'preact';
import {
  adviceOn,
  FINDING_KINDS,
  type FindingKind,
  ofKind,
} from '../../../../access/accounts/review/report.js';
import type { LastReview } from '../../../../access/accounts/review/review.store.js';
import { inWords } from '../../../../platform/common/messages/message.js';
import { Loaded } from '../components/loaded.js';
import { Notice } from '../components/notice.js';
import { formatTime } from '../format.js';
import type { Message } from '../language/chinese.js';
import { rich, t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import type { Revocations } from '../leavers/open-revocations.js';
import { Findings, type ShownFinding } from '../reconciliation/findings.js';
import { OpenCount } from '../reconciliation/open-count.js';
import { useResource } from '../use-resource.js';

const TITLES: Record<FindingKind, Message> = {
  leaver: 'Leavers who still have access',
  conflict: 'Conflicts',
  orphan: 'Orphan accounts',
  unwanted: 'Unwanted accounts',
  'extra-group': 'In a group that they should not be in',
  missing: 'Missing accounts',
  'missing-group': 'Missing from a group',
  locked: 'Locked accounts',
};

interface Props {
  name: string;
  revocations: Revocations;
  onStart: () => void;
  onApply: (counts: Record<'count' | 'opening' | 'leaving' | 'joining', number>) => void;
}

/** A handler's last review. The service reviews in the background, so this keeps reading it. */
export function Review({ name, revocations, onStart, onApply }: Props): VNode {
  const review = useResource<LastReview>(`handlers/${encodeURIComponent(name)}/review`, 'relaxed');
  const { leaver = 0, unwanted = 0, missing: opening = 0 } = review.data?.counts ?? {};
  const { 'extra-group': leaving = 0, 'missing-group': joining = 0 } = review.data?.counts ?? {};
  const count = leaver + unwanted;
  const title = t('Accounts in {name}', { name });
  return (
    <section class="stack" aria-label={title}>
      <header class="view-header">
        <h2>{title}</h2>
        <div class="controls">
          <button onClick={onStart}>{t('Review now')}</button>
          <button
            disabled={count + opening + leaving + joining === 0}
            onClick={() => onApply({ count, opening, leaving, joining })}
          >
            {t('Apply…')}
          </button>
        </div>
      </header>
      {/* Until a review has succeeded, the 404 says that there was none, or why it failed. */}
      {review.error?.status === 404 ? (
        <Notice tone="warn">
          {t('No report yet.')} {review.error.reason}
        </Notice>
      ) : (
        <Loaded resource={review}>
          {(last) => <Report key={last.at} review={last} revocations={revocations} />}
        </Loaded>
      )}
    </section>
  );
}

function Report({ review, revocations }: { review: LastReview; revocations: Revocations }): VNode {
  const { handler, at, accounts, open, closingsToCome, nameless, error, codedError } = review;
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
        isUnconfirmed={review.findings.some(({ applied }) => applied)}
      >
        {t('{count} account was reviewed on {time}.|{count} accounts were reviewed on {time}.', {
          time: formatTime(at),
          count: accounts,
        })}
      </OpenCount>
      {FINDING_KINDS.map((kind) => (
        <Findings key={kind} of="review" title={t(TITLES[kind])} findings={shown(review, kind)} />
      ))}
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

function shown(review: LastReview, kind: FindingKind): ShownFinding[] {
  const codedAdvice = adviceOn(kind, review);
  const shared = { name: null, advice: inWords(codedAdvice), codedAdvice };
  return ofKind(review.findings, kind).map((one) => ({ ...one, ...shared, id: one.userId }));
}
