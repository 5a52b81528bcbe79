import type { VNode } from 'preact';
import type { DirectoryRecord } from '../../../directory/records.js';
import { Badge } from '../components/badge.js';
import { Icon } from '../components/icon.js';
import { t } from '../language/language.js';
import { keyOf, linkToRecord, nameOf, type Kind } from './records.js';

export function RecordLink({ kind, record }: { kind: Kind; record: DirectoryRecord }): VNode {
  const href = linkToRecord(kind, record.id);
  return (
    <a class={`record-link ${kind}`} href={href} aria-current={href === location.hash}>
      <Icon name={kind} />
      <span class="clipped">
        <bdi>{nameOf(record)}</bdi> <bdi class="muted small">{keyOf(record)}</bdi>
      </span>
      {record.disabled && <Badge tone="plain">{t('Disabled')}</Badge>}
    </a>
  );
}
