import type { ComponentChildren, VNode } from 'preact';
import { MAX_STORED_FINDINGS } from '../../../../access/accounts/review/report.js';
import type { AnyFinding } from '../../../../intake/reconciliation/report.interface.js';
import { Badge } from '../components/badge.js';
import { Card } from '../components/card.js';
import { Paged } from '../components/paged.js';
import { type Kind, labelOf, linkToRecord } from '../directory/records.js';
import { formatCount } from '../format.js';
import { t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import { usePages } from '../use-list.js';

interface Props {
  title: string;
  kind?: Kind;
  findings: AnyFinding[];
  /** A button for a finding that has one. */
  remedyFor?: (finding: AnyFinding) => ComponentChildren;
}

export function Findings({ title, kind = 'user', findings, remedyFor }: Props): VNode | null {
  // What has been mended leaves the report, unless more than the status differed.
  const open = findings.filter(({ applied, fields = [] }) => !applied || fields.length > 1);
  const list = usePages(title, open);
  if (open.length === 0) return null;
  const note =
    findings.length < MAX_STORED_FINDINGS
      ? formatCount(open.length)
      : t('The first {count} are listed. Settle these, and the next comparison lists any others.', {
          count: open.length,
        });
  return (
    <Card title={title} note={note}>
      <Paged list={list}>{(finding) => entryOf(finding, kind, remedyFor?.(finding))}</Paged>
    </Card>
  );
}

function entryOf(finding: AnyFinding, kind: Kind, remedy: ComponentChildren): VNode {
  const { id, name, fields = [], renamedTo, applied, advice } = finding;
  const key = finding.username ?? finding.code;
  const label = (
    <>
      <bdi>{name ?? key}</bdi> {name && name !== key && <bdi class="muted small">{key}</bdi>}
    </>
  );
  return (
    <article class="entry delivery">
      <div class="line">
        {id ? (
          <a class="subject" href={linkToRecord(kind, id)}>
            {label}
          </a>
        ) : (
          <strong>{label}</strong>
        )}
        {id && <code class="muted small">{id}</code>}
        {/* Not green, since the handlers may have yet to act on it. */}
        {applied && <Badge tone="info">{t('Disabled')}</Badge>}
        {renamedTo && <Badge tone="info">{t('Now {name}?', { name: renamedTo })}</Badge>}
        {fields.map((field) => (
          <Badge key={field} tone={field === 'disabled' ? 'warn' : 'plain'}>
            {labelOf(field)}
          </Badge>
        ))}
      </div>
      <p class="muted">{fromServer(advice, finding.codedAdvice)}</p>
      {remedy && <div class="controls">{remedy}</div>}
    </article>
  );
}
