import { Injectable } from '@nestjs/common';
import {
  DirectoryService,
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
  constructor(
    private readonly dataSource: DataSource,
    private readonly directory: DirectoryService,
  ) {}

  /** In the event's transaction: the account and the event are stored together, or neither is. */
  @OnOneAccessEvent(['CREATE_USER', 'UPDATE_USER'], {
    name: 'save-account',
    phase: 'before-commit',
  })
  async save(
    { record }: BeforeCommitEvent<'CREATE_USER' | 'UPDATE_USER'>,
    { manager, reject }: BeforeCommitContext,
  ): Promise<void> {
    if (record.disabled) return;
    if (record.username === 'root') reject('400', 'The username root is reserved');
    await manager.save(Account, { id: record.id, login: record.username });
  }

  /** After the commit, on the application's own connection. Running it twice does no harm. */
  @OnOneAccessEvent('USER_DEACTIVATED', { name: 'close-account' })
  async close(
    event: OneAccessEvent<'USER_DEACTIVATED'>,
    { logger }: AfterCommitContext,
  ): Promise<void> {
    // They may have been enabled again while this delivery waited, and `save` has run since.
    const user = await this.directory.getUser(event.subjectId);
    if (user && !user.disabled) return;
    await this.dataSource.manager.delete(Account, { id: event.subjectId });
    logger.log({ message: 'Account closed', id: event.subjectId });
  }
}
