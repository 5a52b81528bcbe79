import { IsIn, IsOptional, IsString, Matches } from 'class-validator';
import { StateError } from '../../platform/common/errors.js';
import { isActive } from '../../records/directory/rows.js';
import { userNamed } from '../../records/directory/stored-records.js';
import { type Role, ROLES } from '../operators/operator.entity.js';
import { addOperator, removeOperator } from '../operators/operator.writer.js';
import { defineAction } from './action.js';
import { knownUserId } from './subjects.js';

class OperatorInput {
  @Matches(/^[\p{L}\p{N}](?:[\p{L}\p{M}\p{N} .@_'-]{0,62}[\p{L}\p{M}\p{N}])?$/u, {
    message: "A name has 1 to 64 letters and digits, with spaces or . @ _ ' - between them",
  })
  name!: string;
}

class AddOperatorInput extends OperatorInput {
  @IsIn(ROLES)
  role!: Role;

  /** A username, or an id. */
  @IsOptional()
  @IsString()
  user?: string;
}

export const ADD_OPERATOR = defineAction({
  name: 'operator.add',
  input: AddOperatorInput,
  subjects: async ({ name, role, user }, services) => [
    { userId: await knownUserId(user, services), details: { operator: name, role } },
  ],
  async run({ name, role, user }, { database }) {
    const tiedTo = user === undefined ? undefined : await userNamed(database.reader, user);
    if (tiedTo && !isActive(tiedTo)) throw new StateError({ code: 'operatorUserInactive' });
    const operator = { name, role, userId: tiedTo?.id ?? null };
    const token = await database.write((transaction) => addOperator(transaction, operator));
    return { name, role, token };
  },
});

export const REMOVE_OPERATOR = defineAction({
  name: 'operator.remove',
  input: OperatorInput,
  async subjects({ name }, { operators }) {
    const [operator] = await operators.list({ name });
    return [{ userId: operator?.userId, details: { operator: operator?.name } }];
  },
  run: ({ name }, { database }) =>
    database.write((transaction) => removeOperator(transaction, name)),
});
