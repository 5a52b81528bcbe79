import type { DataSource } from 'typeorm';
import { judge } from '../../../access/leavers/standing.js';
import { REMOVE_OPERATOR } from '../../../operations/actions/operator.actions.js';
import { type Operator, OperatorReader } from '../../../operations/operators/operator.reader.js';
import type { DatabaseLocation } from '../../../platform/config/parsers.js';
import { USERS } from '../../../records/directory/record.kinds.js';
import { storedRows } from '../../../records/directory/stored-records.js';
import { TrailReader } from '../../../records/trail/trail.reader.js';
import { act } from '../perform.js';
import { readIfUsable } from '../with-reader.js';

/**
 * A backup has the token of an operator who has been removed, or has left, since. Only the database that
 * it has replaced knows. If that is damaged, the steps after the restore ask a person.
 */
export async function repeatRemovals(
  restored: DatabaseLocation,
  replaced: DatabaseLocation,
): Promise<void> {
  const operators = await readIfUsable(restored, (reader) => new OperatorReader({ reader }).list());
  if (!operators?.length) return;
  for (const { name } of (await readIfUsable(replaced, (reader) => goneAmong(operators, reader))) ??
    []) {
    await act(REMOVE_OPERATOR, { name });
    console.error(
      `Removed the operator ${name}, who was removed or left after the backup was made.`,
    );
  }
}

async function goneAmong(operators: readonly Operator[], reader: DataSource): Promise<Operator[]> {
  const removals = await new TrailReader({ reader }).done('operator.remove');
  const tiedTo = operators.flatMap(({ userId, hasLeft }) => (userId && !hasLeft ? userId : []));
  // Only those whom it knows, since it may be an empty database that a start has made after a loss.
  const known = (await storedRows(reader, USERS, tiedTo)).map(({ id }) => ({ userId: id }));
  const left = (await judge(reader, known)).filter(({ standing }) => standing === 'gone');
  return operators.filter(
    ({ name, addedAt, userId }) =>
      removals.some(({ details, at }) => details.operator === name && at >= addedAt) ||
      left.some((user) => user.userId === userId),
  );
}
