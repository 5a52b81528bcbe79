import { REMOVE_OPERATOR } from '../../../operations/actions/operator.actions.js';
import { OperatorReader } from '../../../operations/operators/operator.reader.js';
import type { DatabaseLocation } from '../../../platform/config/parsers.js';
import { TrailReader } from '../../../records/trail/trail.reader.js';
import { act } from '../perform.js';
import { readIfUsable } from '../with-reader.js';

/**
 * A backup has the token of an operator who has been removed since. Only the database that it has
 * replaced knows. If that is damaged, the steps after the restore ask a person.
 */
export async function repeatRemovals(
  restored: DatabaseLocation,
  replaced: DatabaseLocation,
): Promise<void> {
  const operators = await readIfUsable(restored, (reader) => new OperatorReader({ reader }).list());
  if (!operators?.length) return;
  const removals = await readIfUsable(replaced, (reader) =>
    new TrailReader({ reader }).done('operator.remove'),
  );
  for (const { name, addedAt } of operators) {
    if (removals?.some(({ details, at }) => details.operator === name && at >= addedAt))
      await act(REMOVE_OPERATOR, { name });
  }
}
