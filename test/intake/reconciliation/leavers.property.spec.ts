import fc from 'fast-check';
import { OneAccessModule } from '../../../src/index.js';
import { Reconciler } from '../../../src/intake/reconciliation/reconciler.js';
import { clientOf, SECRETS } from '../../support/client.js';
import { scratchDatabase } from '../../support/database.js';
import { moduleOf, startHost } from '../../support/host.js';
import { OneAccessModel, type Account, type Fate } from '../../support/oneaccess-model.js';
import { startTenant } from '../../support/tenant.js';

const step = fc.record({
  verb: fc.constantFrom(
    ...['join', 'join', 'leave', 'replace', 'replace', 'rename', 'rename', 'toggle', 'sync'],
    ...['arrive', 'arrive', 'reconcile'],
  ),
  pick: fc.nat(5),
  disabled: fc.constantFrom(false, false, true),
  username: fc.constantFrom('a', 'b', 'c'),
  fate: fc.constantFrom<Fate>('delivered', 'delivered', 'dropped', 'late'),
});

const history = fc.record({
  steps: fc.array(step, { minLength: 10, maxLength: 40, size: 'max' }),
  clockOffset: fc.constantFrom(-200_000, 30_000),
});

/** An account has no id while every reply to its creates was lost. */
const belongsTo = (user, { id, name }: Account) => (id ? user.id === id : user.name === name);
const hasAccess = (users, account) => users.some((one) => belongsTo(one, account) && !one.disabled);

it('takes access from leavers, or reports them, and takes it from nobody else', async () => {
  const tenant = await startTenant([]);
  const options = { ...SECRETS, ...tenant.options, databaseUrl: await scratchDatabase() };
  let app;
  const root = moduleOf({ imports: [OneAccessModule.forRoot({ ...options, api: true })] });
  const client = clientOf(await startHost(root, (host) => (app = host)));
  const reconciler: Reconciler = app.get(Reconciler);
  const seen = { disabled: 0, spared: 0, displaced: 0 };
  let run = 0;

  async function play({ steps, clockOffset }) {
    const prefix = `run${(run += 1)}-`;
    let clock = Date.now() + clockOffset;
    const oneAccess = new OneAccessModel(client, () => (clock += 3000));
    const active = () => oneAccess.accounts.filter(({ disabled }) => !disabled);
    /** By id, the usernames of those whom reconciliation disabled as leftover, while they stay so. */
    const leftovers = new Map<string, string>();
    let users: any[] = [];

    async function check(action: () => Promise<unknown>) {
      const hadAccess = active().filter((account) => hasAccess(users, account));
      await action();
      const before = new Map(users.map((user) => [user.id, user]));
      users = await client.list('/users');
      const stillActive = hadAccess.filter((account) => active().includes(account));
      expect(stillActive.filter((account) => !hasAccess(users, account))).toEqual([]);

      // Nobody else gets a leftover's record.
      for (const { id, name, username, disabled } of users.filter(({ id }) => leftovers.has(id))) {
        expect(name).toBe(before.get(id).name);
        if (username === `${leftovers.get(id)}#${id}`) seen.displaced += 1;
        if (!disabled || username !== leftovers.get(id)) leftovers.delete(id);
      }
    }

    async function reconcile() {
      // An empty list is never acted on.
      tenant.accounts = [...oneAccess.listing, { id: 'other', account_name: 'other' }];
      const report = await reconciler.run(reconciler.apiSource(), { apply: true, force: true });
      const { leftover, differing } = report.users;
      for (const { id, username, applied } of leftover) if (applied) leftovers.set(id, username);
      seen.disabled += report.applied;
      seen.spared += leftover.filter(({ renamedTo }) => renamedTo).length;

      const reported = [...leftover, ...differing].map(({ id }) => id);
      const strays = (await client.list('/users?disabled=false')).filter(
        (user) => !active().some(({ name }) => name === user.name) && !reported.includes(user.id),
      );
      expect(strays).toEqual([]);
    }

    // The protocol merges a create into the record that has its username. So after a missed rename,
    // no receiver can tell a new account from the renamed one, and that case is left out.
    const wouldMerge = (username: string, account?: Account) =>
      !account?.id &&
      oneAccess.accounts.some(
        (other) =>
          other !== account &&
          users.some((user) => user.username === username && belongsTo(user, other)),
      );

    async function join(username: string, fate: Fate, disabled: boolean) {
      if (oneAccess.holderOf(username) || wouldMerge(username)) return;
      await check(() => oneAccess.join(username, fate, disabled));
    }

    for (const { verb, pick, fate, disabled, username: suffix } of steps) {
      const username = prefix + suffix;
      const account = oneAccess.accounts[pick % oneAccess.accounts.length];
      const isFree = !oneAccess.holderOf(username);
      if (verb === 'reconcile') await check(reconcile);
      else if (verb === 'arrive') await check(() => oneAccess.deliverLate(pick));
      else if (verb === 'join') {
        await join(username, fate, disabled);
      } else if (account) {
        await check(() => oneAccess.catchUp(account));
        const changes = {
          username: verb === 'rename' && isFree ? username : account.username,
          disabled: verb === 'toggle' ? !account.disabled : account.disabled,
        };
        if (verb === 'leave' || verb === 'replace') {
          await check(() => oneAccess.leave(account, fate));
          if (verb === 'replace') await join(account.username, 'delivered', false);
        } else if (!wouldMerge(changes.username, account))
          await check(() => oneAccess.change(account, changes, fate));
      }
    }
    await check(reconcile);
  }

  async function clear() {
    for (const { id } of await client.list('/users'))
      await client.accept('DELETE_USER', { id }, { timestamp: Date.now() + 290_000 });
  }

  await fc.assert(fc.asyncProperty(history, play).afterEach(clear), {
    seed: 20261223,
    numRuns: 40,
    endOnFailure: true,
  });
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
});
