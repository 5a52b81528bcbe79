import type { INestApplicationContext } from '@nestjs/common';
import type { Action } from '../../../operations/actions/action.js';
import type { DeliveryCount } from '../../../operations/actions/delivery.actions.js';
import { SetupError } from '../../../platform/common/errors.js';
import { perform, performEach } from '../perform.js';

export interface DeliveryTarget {
  handler?: string;
  reason?: string;
}

/** Acts on the deliveries with these numbers, or else on a handler's. */
export async function actOnDeliveries<One extends { id: number }, All extends object>(
  receiver: INestApplicationContext,
  actions: { one: Action<One, DeliveryCount>; all: Action<All, DeliveryCount> },
  ids: readonly string[],
  { handler, reason }: DeliveryTarget,
): Promise<{ count: number; status: number }> {
  if (ids.length > 0 === (handler !== undefined) || ids.some((id) => /\D/.test(id))) {
    throw new SetupError(
      "Give either the deliveries' numbers or a handler, whose name follows --handler.",
    );
  }
  if (handler !== undefined)
    return { ...(await perform(receiver, actions.all, { handler, reason })), status: 0 };

  const inputs = [...new Set(ids)].map((id) => ({ id, reason }));
  // One that is refused may just have finished, so the others go on.
  const { length: count } = await performEach(receiver, actions.one, inputs, ({ id }, error) =>
    console.error(`${id}: ${error.message}`),
  );
  return { count, status: count < inputs.length ? 1 : 0 };
}
