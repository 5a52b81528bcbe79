import { subjectsOfDeliveries } from '../../access/deliveries/queue/open-deliveries.js';
import type { ActionServices } from './action-services.js';
import { defineAction, type Subject } from './action.js';
import {
  IntegerParameter,
  NumberOf,
  RequiredTextParameter,
  TextParameter,
} from './input/parameter.decorators.js';
import { knownHandler } from './subjects.js';

const MAX_REASON_LENGTH = 1000;

class RetryInput {
  @NumberOf('delivery')
  id!: number;
}

export class RetryFailedInput {
  @TextParameter(
    "Each of this handler's that has had a failed attempt. By default, every failed delivery",
  )
  handler?: string;
}

export class ReasonInput {
  /** The ledger keeps it for a leaver's delivery. */
  @TextParameter('Instead of in the body', MAX_REASON_LENGTH)
  reason?: string;
}

class SkipInput extends ReasonInput {
  @NumberOf('delivery')
  id!: number;
}

export class SkipFailedInput extends ReasonInput {
  @RequiredTextParameter("The handler's name, which must be given")
  handler!: string;
}

export class ReleaseInput {
  @IntegerParameter('Release only if that closes exactly this many people', 0)
  closing?: number;

  @IntegerParameter('The through of the list that was read. Whoever left later stays held', 0)
  through?: number;
}

export interface DeliveryCount {
  /** The deliveries affected. */
  count: number;
}

async function theDelivery(
  { id, reason }: RetryInput & ReasonInput,
  { database }: ActionServices,
): Promise<Subject[]> {
  const [subject] = await subjectsOfDeliveries(database.reader, { id });
  return [{ ...subject, details: { delivery: id, reason } }];
}

export const RETRY_DELIVERY = defineAction({
  name: 'delivery.retry',
  input: RetryInput,
  subjects: theDelivery,
  run: ({ id }, { deliveries }) => deliveries.retry(id).then(() => ({ count: 1 })),
});

export const SKIP_DELIVERY = defineAction({
  name: 'delivery.skip',
  input: SkipInput,
  subjects: theDelivery,
  run: ({ id, reason }, { deliveries }) => deliveries.skip(id, reason).then(() => ({ count: 1 })),
});

export const RETRY_FAILED = defineAction({
  name: 'delivery.retry',
  input: RetryFailedInput,
  subjects: async ({ handler }, services) => [{ handler: await knownHandler(handler, services) }],
  run: async ({ handler }, { deliveries }) => ({
    count: await (handler === undefined
      ? deliveries.retryFailed()
      : deliveries.retryHandler(handler)),
  }),
  ending: (details) => ({ details }),
});

export const SKIP_FAILED = defineAction({
  name: 'delivery.skip',
  input: SkipFailedInput,
  // An entry for each person, since any of them may keep an account by it.
  async subjects({ handler, reason }, services) {
    const failed = await subjectsOfDeliveries(services.database.reader, {
      handler,
      status: 'failed',
    });
    const subjects =
      failed.length > 0 ? failed : [{ handler: await knownHandler(handler, services) }];
    return subjects.map((subject) => ({ ...subject, details: { reason } }));
  },
  run: async ({ handler, reason }, { deliveries }) => ({
    count: await deliveries.skipFailed(handler, reason),
  }),
  ending: (details) => ({ details }),
});

export const RELEASE_MASS_REMOVAL = defineAction({
  name: 'mass-removal.release',
  input: ReleaseInput,
  run: (agreed, { massRemoval }) => massRemoval.release(agreed),
  ending: ({ held, returned, closing }) => ({ details: { held, returned, closing } }),
});
