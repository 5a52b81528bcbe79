import type { ComponentChildren, VNode } from 'preact';
import type { ConflictMessage } from '../../../../access/accounts/conflict.js';
import type { Finding, FindingKind } from '../../../../access/accounts/review/report.js';
import type { LastReview } from '../../../../access/accounts/review/review.store.js';
import type { HandlerStatus } from '../../../../access/deliveries/control/handler.reader.js';
import { linkToRecord } from '../directory/records.js';
import { linkQuestion, pushQuestion } from '../handlers/questions.js';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';
import { fromCoded } from '../language/server-text.js';
import type { Action } from '../use-action.js';
import { AccountId, AccountName } from './account-id.js';
import { ConflictRemedies, SideBySide } from './conflict.js';
import { GroupName } from './group-name.js';
import { applyQuestion, closeQuestion, openIn } from './review-questions.js';

/** What Apply does about one finding of each of its kinds. */
const APPLY_LABELS: Partial<Record<FindingKind, Message>> = {
  leaver: 'Close…',
  unwanted: 'Close…',
  missing: 'Open…',
  'extra-group': 'Take out…',
  'missing-group': 'Put in…',
};

interface Props {
  finding: Finding;
  review: LastReview;
  handler: HandlerStatus;
  ask: Action['ask'];
  /** A checkbox. */
  children?: ComponentChildren;
}

export function FindingEntry({ finding, review, handler, ask, children }: Props): VNode {
  const { kind, username, userId, accountId, group } = finding;
  const applyLabel = APPLY_LABELS[kind];
  const conflict = kind === 'conflict' && conflictIn(finding);
  const theirs = (): Finding[] => openIn(review).filter((other) => other.userId === userId);
  const link = (): void =>
    ask(
      linkQuestion(handler, {
        accountId: String(accountId),
        shown: (
          <p class="inset">
            <AccountName {...finding} />
          </p>
        ),
      }),
    );
  return (
    <article class="entry delivery">
      <div class="line">
        {children}
        {userId ? (
          <a class="subject" href={linkToRecord('user', userId)}>
            <bdi>{username || t('(no username)')}</bdi>
          </a>
        ) : (
          <strong>
            <bdi>{username || t('(no username)')}</bdi>
          </strong>
        )}
        {group && <GroupName name={group} />}
        {accountId !== null && <AccountId id={accountId} />}
      </div>
      {conflict && userId && (
        <>
          <SideBySide handler={handler.name} userId={userId} conflict={conflict} />
          {finding.conflict && <p class="muted">{fromCoded(conflict)}</p>}
        </>
      )}
      <div class="controls">
        {conflict && userId && (
          <ConflictRemedies handler={handler.name} userId={userId} conflict={conflict} ask={ask} />
        )}
        {applyLabel && (
          <button onClick={() => ask(applyQuestion(review, theirs()))}>{t(applyLabel)}</button>
        )}
        {kind === 'locked' && userId && (
          <button onClick={() => ask(pushQuestion(handler, userId))}>{t('Push…')}</button>
        )}
        {kind === 'orphan' && (
          <>
            <button onClick={link}>{t('Link…')}</button>
            <button onClick={() => ask(closeQuestion(handler.name, [finding]))}>
              {t('Close…')}
            </button>
          </>
        )}
      </div>
    </article>
  );
}

/** A report that release 0.4.0 stored does not say why. */
function conflictIn({ conflict, username, accountId }: Finding): NonNullable<Finding['conflict']> {
  const known: ConflictMessage = {
    code: 'foundConflict',
    username,
    accountId: accountId?.toString(),
  };
  return conflict ?? known;
}
