import type { ComponentChildren, VNode } from 'preact';
import { keyOf, nameOf } from '../../../../records/directory/names.js';
import type { DirectoryRecord } from '../../../../records/directory/records.js';
import { Badge } from '../components/badge.js';
import { Icon } from '../components/icon.js';
import { t } from '../language/language.js';
import { linkToRecord, type Kind } from './records.js';

interface Props {
  kind: Kind;
  record: DirectoryRecord;
  /** A second line. */
  children?: ComponentChildren;
}

export function RecordLink({ kind, record, children }: Props): VNode {
  const href = linkToRecord(kind, record.id);
  return (
    <a class={`record-link ${kind}`} href={href} aria-current={href === location.hash}>
      <Icon name={kind} />
      <span class="clipped">
        <bdi>{nameOf(record)}</bdi> <bdi class="muted small">{keyOf(record)}</bdi>
        {children}
      </span>
      {record.disabled && <Badge tone="plain">{t('Disabled')}</Badge>}
    </a>
  );
}
