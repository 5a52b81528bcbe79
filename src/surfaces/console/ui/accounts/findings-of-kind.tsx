import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import {
  adviceOn,
  type Finding,
  type FindingKind,
  ofKind,
} from '../../../../access/accounts/review/report.js';
import type { LastReview } from '../../../../access/accounts/review/review.store.js';
import type { HandlerStatus } from '../../../../access/deliveries/control/handler.reader.js';
import { Card } from '../components/card.js';
import { Paged } from '../components/paged.js';
import { formatCount } from '../format.js';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';
import { fromCoded } from '../language/server-text.js';
import type { Action } from '../use-action.js';
import { usePages } from '../use-list.js';
import { FindingEntry } from './finding-entry.js';
import { closeQuestion, openIn } from './review-questions.js';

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
  kind: FindingKind;
  review: LastReview;
  handler: HandlerStatus;
  ask: Action['ask'];
}

export function FindingsOfKind({ kind, review, handler, ask }: Props): VNode | null {
  const findings = ofKind(openIn(review), kind);
  const list = usePages(`${handler.name} ${kind}`, findings);
  const [pickedIds, pick] = useState<Finding['accountId'][]>([]);
  if (findings.length === 0) return null;
  const picked = findings.filter(({ accountId }) => pickedIds.includes(accountId));
  const checkbox = (label: string, some: Finding[]): VNode => {
    const ids = some.map(({ accountId }) => accountId);
    const isPicked = ids.every((id) => pickedIds.includes(id));
    const others = pickedIds.filter((id) => !ids.includes(id));
    return (
      <input
        type="checkbox"
        aria-label={label}
        checked={isPicked}
        onChange={() => pick(isPicked ? others : [...others, ...ids])}
      />
    );
  };
  const hasChoice = kind === 'orphan' && findings.length > 1;
  const { length: count } = findings;
  const note =
    review.counts[kind] > count
      ? t('The first {count} are listed. Settle these, and the next review lists any others.', {
          count,
        })
      : formatCount(count);
  return (
    <Card title={t(TITLES[kind])} note={note}>
      <div class="entry advice">
        <p class="muted">{fromCoded(adviceOn(kind, review))}</p>
        {hasChoice && (
          <div class="controls choice">
            <label class="line">
              {checkbox(t('Select all'), findings)} {t('Select all')}
            </label>
            <button
              disabled={picked.length === 0}
              onClick={() => ask(closeQuestion(handler.name, picked))}
            >
              {t('Close selected…')}
            </button>
          </div>
        )}
      </div>
      <Paged list={list}>
        {(finding) => (
          <FindingEntry finding={finding} review={review} handler={handler} ask={ask}>
            {hasChoice && checkbox(finding.username, [finding])}
          </FindingEntry>
        )}
      </Paged>
    </Card>
  );
}
