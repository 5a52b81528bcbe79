import type { VNode } from 'preact';
import type { DeliveryKind } from '../../../../access/deliveries/queue/delivery.entity.js';
import { keyOf, nameOf } from '../../../../records/directory/names.js';
import type {
  JournalEvent,
  OneAccessEventType,
  OneAccessTransition,
} from '../../../../records/journal/event.js';
import { Badge, type Tone } from '../components/badge.js';
import { linkToRecord } from '../directory/records.js';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';

export const TYPE_LABELS: Record<OneAccessEventType, Message> = {
  CREATE_USER: 'User created',
  UPDATE_USER: 'User updated',
  DELETE_USER: 'User deleted',
  CREATE_ORGANIZATION: 'Organization created',
  UPDATE_ORGANIZATION: 'Organization updated',
  DELETE_ORGANIZATION: 'Organization deleted',
};

const TRANSITION_LABELS: Record<OneAccessTransition, Message> = {
  USER_ACTIVATED: 'Gains access',
  USER_DEACTIVATED: 'Loses access',
  USER_MOVED: 'Moves',
};

export const SOURCE_LABELS: Record<JournalEvent['source'], Message> = {
  callback: 'by callback',
  reconcile: 'by reconciliation',
  import: 'by import',
  backfill: 'by backfill',
};

/** The event of each of these has the source `backfill`. */
const KIND_LABELS: Partial<Record<DeliveryKind, Message>> = {
  replay: 'by a replay of leavers',
  push: 'by a push',
  link: 'by a link',
  review: 'by an applied review',
  move: 'by a change to their organization',
};

/** @param kind Of the delivery that brings it. */
export function EventTitle({
  event,
  kind = 'live',
}: {
  event: JournalEvent;
  kind?: DeliveryKind;
}): VNode {
  const { type, subjectId } = event;
  // A type that a handler took on touches no record.
  if (subjectId === null) return <Badge tone="plain">{type}</Badge>;
  const record = event.record ?? event.previous;
  const noun = type.endsWith('_USER') ? 'user' : 'organization';
  return (
    <>
      <Badge tone={toneOf(type)}>{t(TYPE_LABELS[type as OneAccessEventType])}</Badge>
      <a class="subject" href={linkToRecord(noun, subjectId)}>
        <bdi>{record ? nameOf(record) : subjectId}</bdi>{' '}
        <bdi class="muted small">{record && keyOf(record)}</bdi>
      </a>
      {event.transitions.map((name) => (
        <Badge key={name} tone={name === 'USER_DEACTIVATED' ? 'warn' : 'plain'}>
          {t(TRANSITION_LABELS[name])}
        </Badge>
      ))}
      <span class="muted small">{t(KIND_LABELS[kind] ?? SOURCE_LABELS[event.source])}</span>
    </>
  );
}

function toneOf(type: string): Tone {
  if (type.startsWith('CREATE')) return 'good';
  return type.startsWith('DELETE') ? 'warn' : 'info';
}
