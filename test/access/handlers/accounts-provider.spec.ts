import { Inject, Injectable, Scope } from '@nestjs/common';
import {
  type Account,
  type Accounts,
  DirectoryService,
  OneAccessAccounts,
  OneAccessModule,
  type User,
} from '../../../src/index.js';
import { clientOf, SECRETS } from '../../support/client.js';
import { migratedDatabase } from '../../support/database.js';
import { handlerFile } from '../../support/deliveries.js';
import { moduleOf, startHost } from '../../support/host.js';
import { startService } from '../../support/service.js';
import { eventually } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';

/** It starts with two accounts that belong to nobody. */
class Crm implements Accounts {
  readonly rows: Account[] = ['admin', 'intern'].map((id) => ({ id, username: id, active: true }));

  list() {
    return this.rows;
  }

  find({ id, username }: any) {
    return this.rows.find((row) => row.id === id || row.username === username);
  }

  put({ id, username }: User) {
    this.rows.push({ id, username, active: true });
    return this.rows.at(-1)!;
  }

  close(account: Account) {
    account.active = false;
  }
}

async function start(providers: any[], options: object = {}, reviewEvery = '0') {
  const databaseUrl = await migratedDatabase();
  const ours = OneAccessModule.forRoot({ ...SECRETS, databaseUrl, reviewEvery, ...options });
  const origin = await startHost(moduleOf({ imports: [ours], providers }), (app) =>
    app.setGlobalPrefix('app'),
  );
  const run = (...args: string[]) => warmCli(args, { env: { DATABASE_URL: databaseUrl } });
  return { ...clientOf(`${origin}/app`), run };
}

it('keeps accounts through a provider that injects the directory, and whatever else', async () => {
  let rows!: Account[];
  @OneAccessAccounts({ name: 'crm', ignore: ['admin'] })
  @Injectable()
  class Injecting extends Crm {
    @Inject('function') private readonly want!: () => void;
    private readonly usernameof = 'only a field';

    constructor(
      private readonly directory: DirectoryService,
      @Inject('list') private readonly ignore: string[],
    ) {
      super();
      rows = this.rows;
    }

    async wants({ id }: User) {
      return !this.ignore.includes((await this.directory.getUser(id))!.username);
    }
  }
  const host = await start(
    [
      Injecting,
      { provide: 'alias', useExisting: Injecting },
      { provide: 'list', useValue: ['guest'] },
      { provide: 'function', useValue: () => undefined },
    ],
    { api: true },
  );
  await host.accept('CREATE_USER', { username: 'guest' });
  const id = await host.accept('CREATE_USER', { username: 'li' });
  await eventually(() => expect(rows.slice(2)).toEqual([{ id, username: 'li', active: true }]));
  await host.accept('DELETE_USER', { id });
  await eventually(() => expect(rows[2]!.active).toBe(false));

  expect((await host.api('/handlers/crm/review', { method: 'POST' })).status).toBe(202);
  await eventually(async () =>
    expect((await host.api('/handlers/crm/review')).body.findings).toMatchObject([
      { kind: 'orphan', username: 'intern' },
    ]),
  );
});

it.each<{ fault: string; useClass: any; scope?: Scope }>([
  {
    fault: 'Faulty needs accounts.find to be a function',
    useClass: class Faulty {
      list() {}
    },
  },
  {
    fault: 'Faulty has accounts.want, which should be spelt wants',
    useClass: class Faulty extends Crm {
      want() {}
    },
  },
  {
    fault: 'Faulty has a list named ignore',
    useClass: class Faulty extends Crm {
      ignore = ['admin'];
    },
  },
  {
    fault: 'request-scoped or transient',
    useClass: class Faulty extends Crm {},
    scope: Scope.REQUEST,
  },
])('refuses to start: $fault', async ({ fault, useClass, scope }) => {
  OneAccessAccounts({ name: 'crm' })(useClass);
  await expect(start([{ provide: useClass, useClass, scope }])).rejects.toThrow(fault);
});

describe('advice on a review', () => {
  @OneAccessAccounts({ name: 'crm' })
  class Provider extends Crm {}

  const statusOnceReviewed = (run: (command: string) => Promise<{ stdout: string }>) =>
    eventually(async () => {
      const { stdout } = await run('status');
      expect(stdout).toContain('review-open');
      return stdout;
    });

  it.each([
    [
      { console: true, apiPath: 'id' },
      'press Review now at /app/console#handlers, or POST /app/id/handlers/crm/review.',
      ['See: /app/console#handlers'],
    ],
    [{ api: true }, 'As an operator, POST /app/api/v1/handlers/crm/review.', null],
    [{}, 'give OneAccessModule the option console: true, or api: true.', null],
  ])('names what a host with %j has', async (options, advice, links) => {
    const host = await start([Provider], options, '200ms');
    const status = await statusOnceReviewed(host.run);
    expect(status).toContain(advice);
    expect(status).not.toContain('Run:');
    expect(status.match(/See: .*/g)).toEqual(links);
    expect(await host.run('review', 'crm')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(advice),
    });
  });

  it('links to the console only while someone can sign in', async () => {
    const { run } = await start([Provider], { console: true, adminToken: undefined }, '200ms');
    expect(await statusOnceReviewed(run)).not.toContain('See:');
    await run('operators', 'add', 'otto', '--role', 'operator');
    expect((await run('status')).stdout).toContain('See: /app/console#handlers');
  });

  it('names the command for a handler in a file', async () => {
    const ONEACCESS_HANDLERS = handlerFile(`export default [{ name: 'crm', accounts: {
      list: () => [{ id: 1, username: 'intern', active: true }], find() {}, put() {}, close() {} } }]`);
    const { databaseUrl } = await startService({
      ONEACCESS_HANDLERS,
      ONEACCESS_REVIEW_EVERY: '200ms',
    });
    const run = (...args: string[]) => warmCli(args, { env: { DATABASE_URL: databaseUrl } });
    expect(await statusOnceReviewed(run)).toContain(
      'Run: oneaccess-receiver review crm\n  See: /console#handlers\n',
    );
    expect((await run('review', 'crm')).stderr).toContain('Set ONEACCESS_HANDLERS');
  });
});
