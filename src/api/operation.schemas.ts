import { DELIVERY_STATUSES } from '../deliveries/delivery.entity.js';
import type { Delivery } from '../deliveries/delivery.reader.js';
import type { BackfillProgress, HandlerStatus } from '../deliveries/handler.control.js';
import type { Refusal } from '../journal/refusal.store.js';
import { EVENT } from './event.schemas.js';
import type { Overview, Protections } from './overview.interface.js';
import { SUMMARY_FIELDS } from './reconciliation.schemas.js';
import { described, FLAG, INTEGER, listOf, nullable, objectOf, TEXT, TIME } from './schema.js';

export const DELIVERY = objectOf<Delivery>(
  {
    id: INTEGER,
    handler: TEXT,
    registered: described(FLAG, 'False if no handler has that name any more'),
    status: { ...TEXT, enum: DELIVERY_STATUSES },
    attempts: described(INTEGER, 'How many have failed'),
    nextAttemptAt: nullable(TIME, 'Null if failed, or waiting behind an earlier delivery'),
    lastError: nullable(TEXT),
    createdAt: TIME,
    event: EVENT,
  },
  'Delivery',
);

export const HANDLER = objectOf<HandlerStatus>(
  {
    name: TEXT,
    on: listOf(TEXT),
    phase: { ...TEXT, enum: ['after-commit', 'before-commit'] },
    registered: described(FLAG, 'False if only its deliveries are left'),
    paused: FLAG,
    pausedReason: nullable(TEXT),
    heldUntil: nullable(TIME, "While its target's Retry-After lasts"),
    pending: INTEGER,
    failed: INTEGER,
    backfill: nullable(
      objectOf<BackfillProgress>({ startedAt: TIME, total: INTEGER, done: INTEGER, running: FLAG }),
      'Its last one',
    ),
  },
  'Handler',
);

export const COUNT = objectOf({ count: described(INTEGER, 'The deliveries affected') }, 'Count');

export const REFUSAL = objectOf<Refusal>(
  {
    id: INTEGER,
    at: TIME,
    type: nullable(TEXT, 'Null if the envelope was not read'),
    subjectId: nullable(TEXT),
    username: nullable(TEXT, 'Where the message was opened'),
    organizationCode: nullable(TEXT),
    resolvedAt: nullable(TIME, 'When a later event for the record was accepted'),
    code: { ...TEXT, example: '401' },
    cause: described(TEXT, 'The message that the caller got'),
    hint: nullable(TEXT, 'The likely fix'),
  },
  'Refusal',
);

const PROTECTIONS = objectOf<Protections>(
  {
    signature: FLAG,
    encryption: { ...TEXT, enum: ['GCM', 'ECB', 'NULL'] },
    timestampToleranceSeconds: { type: 'number', description: '0 is off' },
    rotating: described(FLAG, 'Whether a _PREVIOUS setting is in force'),
    warnings: described(listOf(TEXT), 'One for each that is off'),
  },
  'Protections',
);

export const OVERVIEW = objectOf<Overview>(
  {
    users: INTEGER,
    organizations: INTEGER,
    pendingDeliveries: INTEGER,
    failedDeliveries: INTEGER,
    lastEventAt: nullable(TIME, 'Of the newest retained event'),
    lastUrlCheckAt: nullable(TIME),
    lastUncheckedSignatureAt: nullable(
      TIME,
      'A signed callback reached this process while signing was off',
    ),
    callbackPaths: listOf(TEXT),
    protections: PROTECTIONS,
    reconciliation: objectOf({
      ...SUMMARY_FIELDS,
      configured: described(FLAG, 'Whether the management API is set up'),
    }),
  },
  'Overview',
);
