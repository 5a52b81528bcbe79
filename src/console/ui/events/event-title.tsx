import type { VNode } from 'preact';
import type { JournalEvent, OneAccessEventType } from '../../../journal/event.js';
import { Badge, type Tone } from '../components/badge.js';
import { keyOf, linkToRecord, nameOf } from '../directory/records.js';

export const TYPE_LABELS: Record<OneAccessEventType, string> = {
  CREATE_USER: 'User created',
  UPDATE_USER: 'User updated',
  DELETE_USER: 'User deleted',
  CREATE_ORGANIZATION: 'Organization created',
  UPDATE_ORGANIZATION: 'Organization updated',
  DELETE_ORGANIZATION: 'Organization deleted',
};

export function EventTitle({ event }: { event: JournalEvent }): VNode {
  const { type, subjectId } = event;
  // A type that a handler took on touches no record.
  if (subjectId === null) return <Badge tone="plain">{type}</Badge>;
  const record = event.record ?? event.previous;
  const kind = type.endsWith('_USER') ? 'user' : 'organization';
  return (
    <>
      <Badge tone={toneOf(type)}>{TYPE_LABELS[type as OneAccessEventType]}</Badge>
      <a class="subject" href={linkToRecord(kind, subjectId)}>
        <bdi>{record ? nameOf(record) : subjectId}</bdi>{' '}
        <bdi class="muted small">{record && keyOf(record)}</bdi>
      </a>
    </>
  );
}

function toneOf(type: string): Tone {
  if (type.startsWith('CREATE')) return 'good';
  return type.startsWith('DELETE') ? 'warn' : 'info';
}
