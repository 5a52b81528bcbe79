import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { MAX_STORED_FINDINGS, type AnyFinding } from '../../../reconciliation/report.interface.js';
import { Badge } from '../components/badge.js';
import { Card } from '../components/card.js';
import { Paged } from '../components/paged.js';
import { labelOf, linkToRecord, type Kind } from '../directory/records.js';
import { formatCount } from '../format.js';
import { t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';

const PAGE = 10;

export function Findings({
  title,
  kind,
  findings,
}: {
  title: string;
  kind: Kind;
  findings: AnyFinding[];
}): VNode | null {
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
    reload: () => undefined,
    pageNumber: page + 1,
    previous: page > 0 ? () => setPage(page - 1) : undefined,
    next: hasMore ? () => setPage(page + 1) : undefined,
  };
  const note =
    count < MAX_STORED_FINDINGS
      ? formatCount(count)
      : t('The first {count} are listed. The command reconcile --json has them all.', { count });
  return (
    <Card title={title} note={note}>
      <Paged list={list}>{({ finding }) => <Entry kind={kind} finding={finding} />}</Paged>
    </Card>
  );
}

function Entry({ kind, finding }: { kind: Kind; finding: AnyFinding }): VNode {
  const { id, name, fields = [], renamedTo, applied, advice } = finding;
  const key = finding.username ?? finding.code;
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
        {applied && <Badge tone="good">{t('Disabled')}</Badge>}
        {renamedTo && <Badge tone="info">{t('Now {name}?', { name: renamedTo })}</Badge>}
        {fields.map((field) => (
          <Badge key={field} tone={field === 'disabled' ? 'warn' : 'plain'}>
            {labelOf(field)}
          </Badge>
        ))}
      </div>
      <p class="muted">{fromServer(advice, finding.codedAdvice)}</p>
    </article>
  );
}
