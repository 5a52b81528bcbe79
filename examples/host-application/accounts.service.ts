import { Injectable } from '@nestjs/common';
import {
  OnOneAccessEvent,
  type AfterCommitContext,
  type BeforeCommitContext,
  type BeforeCommitEvent,
  type OneAccessEvent,
} from 'oneaccess-receiver';
import { DataSource } from 'typeorm';
import { Account } from './account.entity.js';

@Injectable()
export class AccountsService {
  constructor(private readonly dataSource: DataSource) {}

  /** In the event's transaction: the account and the event are stored together, or neither is. */
  @OnOneAccessEvent(['CREATE_USER', 'UPDATE_USER'], {
    name: 'save-account',
    phase: 'before-commit',
  })
  async save(
    { record }: BeforeCommitEvent<'CREATE_USER' | 'UPDATE_USER'>,
    { manager, reject }: BeforeCommitContext,
  ): Promise<void> {
    if (record.username === 'root') reject('400', 'The username root is reserved');
    await manager.save(Account, { id: record.id, login: record.username });
  }

  /** After the commit, on the application's own connection. Running it twice does no harm. */
  @OnOneAccessEvent('DELETE_USER', { name: 'close-account' })
  async close(event: OneAccessEvent<'DELETE_USER'>, { logger }: AfterCommitContext): Promise<void> {
    await this.dataSource.manager.delete(Account, { id: event.subjectId });
    logger.log({ message: 'Account closed', id: event.subjectId });
  }
}
