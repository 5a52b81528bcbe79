import { Injectable } from '@nestjs/common';
import { type Accounts, DirectoryService, OneAccessAccounts, type User } from 'oneaccess-receiver';
import { DataSource, type Repository } from 'typeorm';
import { WikiAccount } from './wiki-account.entity.js';

/** Describes the wiki. The receiver decides which account is whose, and when to open or close it. */
@OneAccessAccounts({ name: 'wiki', ignore: ['admin'] })
@Injectable()
export class WikiAccounts implements Accounts<WikiAccount> {
  private readonly accounts: Repository<WikiAccount>;

  constructor(
    dataSource: DataSource,
    private readonly directory: DirectoryService,
  ) {
    this.accounts = dataSource.getRepository(WikiAccount);
  }

  list(): Promise<WikiAccount[]> {
    return this.accounts.find();
  }

  find({ id, username }: { id?: number; username?: string }): Promise<WikiAccount | null> {
    return this.accounts.findOneBy(username === undefined ? { id } : { username });
  }

  async put({ username, organizationId }: User, account?: WikiAccount): Promise<WikiAccount> {
    const organization = organizationId
      ? await this.directory.getOrganization(organizationId)
      : null;
    // What OneAccess does not send stays as it is.
    const department = organization?.name ?? account?.department ?? '';
    return this.accounts.save({ id: account?.id, username, department, active: true });
  }

  async close({ id }: WikiAccount): Promise<void> {
    await this.accounts.update(id, { active: false });
  }
}
