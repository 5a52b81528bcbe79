import { CodedError, SetupError } from '../../../platform/common/errors.js';
import { printable } from '../../../platform/common/text.js';

export function assertOneTarget(ids: readonly string[], handler: string | undefined): void {
  if (ids.length > 0 === (handler !== undefined)) {
    throw new SetupError("Give either the deliveries' numbers or --handler.");
  }
  const other = ids.find((id) => !/^\d{1,15}$/.test(id));
  if (other === undefined) return;
  throw new SetupError(
    printable(`"${other}" is not a delivery's number. A handler's name follows --handler.`),
  );
}

/** Names each delivery that is refused and goes on, since it may just have finished. */
export async function eachDelivery(
  ids: readonly string[],
  act: (id: number) => Promise<void>,
): Promise<{ count: number; status: number }> {
  const result = { count: 0, status: 0 };
  for (const id of new Set(ids.map(Number))) {
    try {
      await act(id);
      result.count++;
    } catch (error) {
      if (!(error instanceof CodedError)) throw error;
      console.error(`${id}: ${error.message}`);
      result.status = 1;
    }
  }
  return result;
}
