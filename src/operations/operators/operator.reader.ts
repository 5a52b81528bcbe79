import { Inject, Injectable } from '@nestjs/common';
import { judge } from '../../access/leavers/standing.js';
import { Database } from '../../platform/database/database.js';
import { OperatorEntity } from './operator.entity.js';

export interface Operator extends Omit<OperatorEntity, 'tokenHash'> {
  /** Whether their user has left, so that the token does not work. */
  hasLeft: boolean;
}

/** It asks the database each time, so that a change holds at once on every replica. */
@Injectable()
export class OperatorReader {
  constructor(@Inject(Database) private readonly database: Pick<Database, 'reader'>) {}

  async list(where: Partial<Pick<OperatorEntity, 'name' | 'tokenHash'>> = {}): Promise<Operator[]> {
    const { reader } = this.database;
    const rows = await reader.manager.find(OperatorEntity, { where, order: { name: 'ASC' } });
    const users = await judge(
      reader,
      rows.flatMap(({ userId }) => (userId ? { userId } : [])),
    );
    return rows.map(({ tokenHash, ...operator }) => ({
      ...operator,
      hasLeft: users.some(
        ({ userId, standing }) => userId === operator.userId && standing === 'gone',
      ),
    }));
  }
}
