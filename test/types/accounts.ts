// Compiled by types.system.ts, and never run. Each marked line must fail to compile.
import {
  type Account,
  type Accounts,
  type AccountsHandler,
  defineHandler,
  OneAccessAccounts,
  OneAccessModule,
} from '../../src/index.js';
import { checkAccounts } from '../../src/testing/index.js';

interface Row extends Account {
  id: number;
  team: string;
}

const rows = new Map<number, Row>();

const crm: AccountsHandler<Row> = {
  name: 'crm',
  accounts: {
    list: () => rows.values(),
    find: ({ id, username }) =>
      id === undefined ? [...rows.values()].find((row) => row.username === username) : rows.get(id),
    put: ({ username }, account) => ({ id: 1, username, active: true, team: account?.team ?? '' }),
    close: ({ id }) => rows.delete(id),
    wants: async ({ organizationId }, { directory }) =>
      (await directory.ancestors(organizationId ?? '')).length > 0,
    groupsOf: ({ organizationIds }) => organizationIds,
    join: (account, group) => (account.team = group),
    leave: (account) => (account.team = ''),
  },
  ignore: ['root', /^bot-/],
};

void checkAccounts(defineHandler(crm).accounts);

OneAccessModule.forRootAsync({
  useFactory: () => ({
    handlers: [crm, { name: 'p', on: 'DELETE_USER', handle: ({ payload }) => payload.id }],
  }),
});

OneAccessModule.forRoot({
  handlers: [
    crm,
    { name: 'plain', on: 'CREATE_USER', handle: ({ record }) => record.username },
    {
      name: 'p2',
      on: 'DELETE_USER',
      phase: 'before-commit',
      handle: (event, { reject }) => reject('400', event.id),
    },
    { name: 'p3', on: '*', handle: (event) => event.id },
    {
      name: 'p4',
      on: 'CREATE_GROUP',
      newType: true,
      phase: 'before-commit',
      handle: (event) => event.payload.name,
    },
    { name: 'p6', on: '*', forward: { url: '', secret: '' } },
    // @ts-expect-error it lacks close
    { name: 'a', accounts: { list: () => [], find: () => null, put: crm.accounts.put } },
    // @ts-expect-error it has both kinds of work
    { name: 'b', accounts: crm.accounts, on: '*' },
  ],
});

@OneAccessAccounts({ name: 'crm', ignore: ['root', /^bot-/], timeout: 1000, concurrency: 2 })
export class Complete implements Accounts<Row> {
  list = crm.accounts.list;
  find = crm.accounts.find;
  put = crm.accounts.put;

  close({ id }: Row) {
    rows.delete(id);
  }
}

// @ts-expect-error it lacks close
@OneAccessAccounts({ name: 'crm' })
export class Incomplete {
  list = crm.accounts.list;
  find = crm.accounts.find;
  put = crm.accounts.put;
}

// @ts-expect-error it gets every event that concerns an account
OneAccessAccounts({ name: 'crm', on: '*' });
