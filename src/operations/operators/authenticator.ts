import { Injectable } from '@nestjs/common';
import { safeEqual } from '../../platform/common/safe-equal.js';
import { hasElapsed } from '../../platform/common/time.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { ADMIN_TOKEN_NAME } from '../../records/trail/trail.writer.js';
import { hashOfToken, OperatorEntity } from './operator.entity.js';
import { type Operator, OperatorReader } from './operator.reader.js';
import { noteSeen } from './operator.writer.js';

const SEEN_EVERY_MS = 60_000;

@Injectable()
export class Authenticator {
  constructor(
    private readonly database: Database,
    private readonly operators: OperatorReader,
    private readonly settings: Settings,
  ) {}

  /** Whether there is anyone who could use the console. */
  async hasOperators(): Promise<boolean> {
    return Boolean(this.settings.adminToken) || this.database.reader.manager.exists(OperatorEntity);
  }

  /** Whose token it is, if it works. `ADMIN_TOKEN` does even without the database. */
  async operatorWith(
    token: string,
  ): Promise<Pick<Operator, 'name' | 'role' | 'userId'> | undefined> {
    const { adminToken } = this.settings;
    if (adminToken && safeEqual(token, adminToken))
      return { name: ADMIN_TOKEN_NAME, role: 'operator', userId: null };

    const [operator] = await this.operators.list({ tokenHash: hashOfToken(token) });
    if (!operator || operator.hasLeft) return undefined;
    // Not awaited, since a database that takes no writes must not keep anyone from looking at it.
    if (hasElapsed(SEEN_EVERY_MS, new Date(operator.lastSeenAt ?? 0).getTime()))
      this.database
        .write((transaction) => noteSeen(transaction, operator.name))
        .catch(() => undefined);
    return operator;
  }
}
