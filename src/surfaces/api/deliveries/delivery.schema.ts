import type { Delivery } from '../../../access/deliveries/control/delivery.reader.js';
import { DELIVERY_STATUSES } from '../../../access/deliveries/queue/delivery.entity.js';
import { EVENT } from '../events/event.schema.js';
import { described, FLAG, INTEGER, nullable, objectOf, TEXT, TIME } from '../openapi/schema.js';

export const DELIVERY = objectOf<Delivery>(
  {
    id: INTEGER,
    handler: TEXT,
    registered: described(FLAG, 'False if no handler has that name any more'),
    paused: described(FLAG, 'Whether its handler is'),
    status: { ...TEXT, enum: DELIVERY_STATUSES },
    attempts: described(INTEGER, 'How many have failed'),
    nextAttemptAt: nullable(
      TIME,
      'Null if failed, held, paused, or waiting behind an earlier delivery',
    ),
    lastError: nullable(TEXT),
    createdAt: TIME,
    leaver: described(FLAG, 'Whether it answers for an entry in the ledger of leavers'),
    event: EVENT,
  },
  'Delivery',
);

export const COUNT = objectOf({ count: described(INTEGER, 'The deliveries affected') }, 'Count');

export const SKIP_BODY = {
  type: 'object',
  properties: { reason: described(TEXT, "The ledger keeps it for a leaver's delivery") },
};
