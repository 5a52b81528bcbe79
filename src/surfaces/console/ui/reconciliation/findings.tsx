import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { MAX_STORED_FINDINGS } from '../../../../access/accounts/review/report.js';
import type { AnyFinding } from '../../../../intake/reconciliation/report.interface.js';
import { Badge } from '../components/badge.js';
import { Card } from '../components/card.js';
import { GroupName } from '../handlers/group-name.js';
import { Paged } from '../components/paged.js';
import { AccountId } from '../directory/account-id.js';
import { labelOf, linkToRecord, type Kind } from '../directory/records.js';
import { formatCount } from '../format.js';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';

const PAGE = 10;

/** The command review cannot load a handler that lives in a Nest application, so it is not advised. */
const TOO_MANY = {
  reconcile: 'The first {count} are listed. The command reconcile --json has them all.',
  review: 'The first {count} are listed. Settle these, and the next review lists any others.',
} as const satisfies Record<string, Message>;

export interface ShownFinding extends Omit<AnyFinding, 'id'> {
  id?: string | null;
  accountId?: string | number | null;
  group?: string;
}

interface Props {
  title: string;
  /** The command whose report they are from. */
  of?: 'reconcile' | 'review';
  kind?: Kind;
  findings: ShownFinding[];
}

export function Findings({
  title,
  of = 'reconcile',
  kind = 'user',
  findings,
}: Props): VNode | null {
  const [page, setPage] = useState(0);
  const { length: count } = findings;
  if (count === 0) return null;
  const items = findings
    .slice(page * PAGE, (page + 1) * PAGE)
    .map((finding, id) => ({ id, finding }));
  const hasMore = (page + 1) * PAGE < count;
  const list = {
    data: { items, nextCursor: hasMore ? 'more' : null },
    isEmpty: false,
    isStale: false,
    pageNumber: page + 1,
    previous: page > 0 ? () => setPage(page - 1) : undefined,
    next: hasMore ? () => setPage(page + 1) : undefined,
  };
  const note = count < MAX_STORED_FINDINGS ? formatCount(count) : t(TOO_MANY[of], { count });
  return (
    <Card title={title} note={note}>
      <Paged list={list}>{({ finding }) => entryOf(finding, kind, of)}</Paged>
    </Card>
  );
}

function entryOf(finding: ShownFinding, kind: Kind, of: Props['of']): VNode {
  const { id, name, fields = [], renamedTo, applied, advice, accountId = null } = finding;
  const key = finding.username === '' ? t('(no username)') : (finding.username ?? finding.code);
  const label = (
    <>
      <bdi>{name ?? key}</bdi> {name && name !== key && <bdi class="muted small">{key}</bdi>}
    </>
  );
  return (
    <article class="entry">
      <div class="line">
        {id ? (
          <a class="subject" href={linkToRecord(kind, id)}>
            {label}
          </a>
        ) : (
          <strong>{label}</strong>
        )}
        {id && of === 'reconcile' && <code class="muted small">{id}</code>}
        {finding.group && <GroupName name={finding.group} />}
        {accountId !== null && <AccountId id={accountId} />}
        {/* Not green, since the handlers may have yet to act on it. */}
        {applied && <Badge tone="info">{t(of === 'review' ? 'Applied' : 'Disabled')}</Badge>}
        {renamedTo && <Badge tone="info">{t('Now {name}?', { name: renamedTo })}</Badge>}
        {fields.map((field) => (
          <Badge key={field} tone={field === 'disabled' ? 'warn' : 'plain'}>
            {labelOf(field)}
          </Badge>
        ))}
      </div>
      {/* A review words its advice by kind, so that of an applied finding is out of date. */}
      {!(applied && of === 'review') && (
        <p class="muted">{fromServer(advice, finding.codedAdvice)}</p>
      )}
    </article>
  );
}
