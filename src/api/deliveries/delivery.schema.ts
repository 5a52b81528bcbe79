import { DELIVERY_STATUSES } from '../../deliveries/queue/delivery.entity.js';
import type { Delivery } from '../../deliveries/control/delivery.reader.js';
import { EVENT } from '../events/event.schema.js';
import { described, FLAG, INTEGER, nullable, objectOf, TEXT, TIME } from '../openapi/schema.js';

export const DELIVERY = objectOf<Delivery>(
  {
    id: INTEGER,
    handler: TEXT,
    registered: described(FLAG, 'False if no handler has that name any more'),
    status: { ...TEXT, enum: DELIVERY_STATUSES },
    attempts: described(INTEGER, 'How many have failed'),
    nextAttemptAt: nullable(TIME, 'Null if failed, held, or waiting behind an earlier delivery'),
    lastError: nullable(TEXT),
    createdAt: TIME,
    event: EVENT,
  },
  'Delivery',
);

export const COUNT = objectOf({ count: described(INTEGER, 'The deliveries affected') }, 'Count');
