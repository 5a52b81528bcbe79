// The fixtures were written by release 0.2.0 (commit b01c2c4), as make.js beside them tells. Each
// JSON file has the requests that made its database, what the handlers had finished, and what that
// release then served. Never make them anew.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { command, ledger } from '../access/leavers/support.js';
import { restore } from '../support/backup.js';
import { afterTest } from '../support/cleanup.js';
import { copyFixture, onSqlite, POSTGRES_URL, scratchDatabase } from '../support/database.js';
import { drained, operate, statusOf } from '../support/deliveries.js';
import { startReceiver } from '../support/receiver.js';
import { eventually, gate } from '../support/wait.js';

function fixture(name: string) {
  const path = `test/fixtures/format-2/${name}`;
  const served = JSON.parse(readFileSync(`${path}.json`, 'utf8'));
  // That release took an update of the title as making up for a refused rename.
  served.refusals.find(({ username }) => username === 'leftover').resolvedAt = null;
  return { path, ...served };
}

const released = fixture(POSTGRES_URL ? 'postgres' : 'sqlite');
const { ids } = released;

/** Starts on a copy, with the handlers that the release had. Their calls wait until `letRun`. */
async function upgrade(from = released, put = copyFixture) {
  const databaseUrl = await scratchDatabase();
  await put(from.path, databaseUrl);

  const { open: letRun, opened } = gate();
  const seen: Record<string, any[]> = {};
  const handlerOf = ({ name, on }) => {
    seen[name] = [];
    const handle = async (event, { attempt }) => {
      await opened;
      seen[name]!.push({ ...event, attempt });
    };
    return { name, on: on.includes('*') ? '*' : on, handle };
  };
  const start = async (handlers) => {
    const options = {
      databaseUrl,
      retention: '100y',
      leaverRetention: '100y',
      timestampTolerance: 0,
    } as const;
    // As when the data was made. A shorter schedule would bring its waiting retry forward.
    const retrySchedule = '36500d';
    const receiver = await startReceiver({
      ...options,
      retrySchedule,
      handlers: handlers.map(handlerOf),
    });
    afterTest(letRun);
    return receiver;
  };
  const receiver = await start(from.handlers.filter(({ registered }) => registered));
  return { ...receiver, seen, letRun, start };
}

const isOfBackfill = ({ event }) => event?.source === 'backfill';
const subjectsOf = (events: any[]) => events.map(({ subjectId }) => subjectId);
const openEventsOf = (name: string, from = released) =>
  from.deliveries.filter(({ handler }) => handler === name).map(({ event }) => event);

it('serves all that release 0.2.0 served', async () => {
  const { api, list } = await upgrade();
  for (const name of ['users', 'organizations', 'events', 'refusals']) {
    expect(await list(`/${name}`)).toMatchObject(released[name]);
  }
  expect((await api('/reconciliation')).body).toMatchObject(released.reconciliation);
  const { users, organizations, lastEventAt, reconciliation } = released.overview;
  expect((await api('/overview')).body).toMatchObject({
    users,
    organizations,
    lastEventAt,
    reconciliation,
  });

  // How much of a backfill is queued at a time is no promise, so its deliveries are not counted.
  const deliveries = released.deliveries
    .filter((delivery) => !isOfBackfill(delivery))
    .map((delivery) => {
      // That release said "now" for a paused handler's too.
      if (released.handlers.some(({ name, paused }) => paused && name === delivery.handler))
        return { ...delivery, nextAttemptAt: null };
      // A delivery that is due shows the time of the request.
      const isDue = delivery.attempts === 0 && delivery.nextAttemptAt;
      return isDue ? { ...delivery, nextAttemptAt: expect.any(String) } : delivery;
    });
  const listed = await list('/deliveries');
  expect(listed.filter((delivery) => !isOfBackfill(delivery))).toMatchObject(deliveries);
  const handlers = released.handlers.map((handler) => {
    if (!handler.backfill?.running) return handler;
    const { startedAt, total } = handler.backfill;
    const backfill = { startedAt, total, running: true };
    return { ...handler, pending: expect.any(Number), backfill };
  });
  expect((await api('/handlers')).body.items).toMatchObject(handlers);
});

it('knows its requests as duplicates, its leavers as gone, and its erased user as erased', async () => {
  const { sender, send, api, list, user } = await upgrade();
  for (const { envelope, reply } of released.requests) {
    if (reply.code === '200') expect(await sender.post(envelope)).toEqual(reply);
  }
  for (const id of [ids.deletedDone, ids.erased]) {
    expect((await send('UPDATE_USER', { id, name: 'Back' })).code).toBe('404');
  }
  const beforeLeaving = (id: string) => {
    const { sentAt } = released.events.findLast(({ subjectId }) => subjectId === id);
    return { timestamp: Date.parse(sentAt) - 1 };
  };
  const lateReplies = [
    await send(
      'UPDATE_USER',
      { id: ids.disabledDone, disabled: false },
      beforeLeaving(ids.disabledDone),
    ),
    await send('CREATE_USER', { username: 'deleted.done' }, beforeLeaving(ids.deletedDone)),
  ];
  expect(lateReplies).toMatchObject([{ code: '400' }, { code: '400' }]);
  expect((await user(ids.disabledDone)).disabled).toBe(true);
  expect(await list('/events')).toHaveLength(released.events.length);

  const { body } = await api(`/events?subjectId=${ids.erased}`);
  expect(body.items).toHaveLength(2);
  expect(JSON.stringify(body)).not.toContain('erased@example.com');
  expect(await list('/events?username=erased')).toEqual([]);
});

// One story, since each start on this data presents some 500 records.
it('goes on with each handler where release 0.2.0 stopped', async () => {
  const receiver = await upgrade();
  const { accept, api, list, seen, letRun } = receiver;
  const post = (path: string) => api(path, { method: 'POST' });
  const backfilled = (name: string) =>
    eventually(async () => expect((await statusOf(receiver, name)).backfill.running).toBe(false));
  /** Whom a backfill has presented, before the upgrade and after it, in the order of first sight. */
  const presented = (name: string) => {
    const before = released.handled.filter(({ handler }) => handler === name);
    const events = [...before, ...seen[name]!].filter(({ source }) => source === 'backfill');
    return [...new Set(subjectsOf(events))];
  };
  const tree = [ids.company, ids.sales, ids.export];
  const idsOf = (users: any[]) => users.map(({ id }) => id).sort();
  letRun();

  // What the stop cut off goes on by itself.
  await backfilled('search');
  expect(presented('search').slice(0, 3)).toEqual(tree);
  expect(presented('search').slice(3).sort()).toEqual(idsOf(released.users));
  await eventually(() => expect(seen.badges).toHaveLength(1));
  expect(seen.badges).toMatchObject([{ ...openEventsOf('badges')[0], attempt: 1 }]);

  // A new event passes what is failed or waiting, unless it is about the same record.
  const later = { timestamp: Date.parse(released.overview.lastEventAt) + 1000 };
  await accept('UPDATE_USER', { id: ids.disabledFailed, disabled: false }, later);
  await accept('UPDATE_USER', { id: ids.mover, organizationId: ids.company }, later);
  const [enabled, moved] = (await list('/events')).slice(-2);
  await eventually(() => expect(seen.accounts).not.toEqual([]));
  expect(seen.accounts).toMatchObject([moved]);
  expect(moved.previous).toMatchObject(released.users.find(({ id }) => id === ids.mover));
  // The failed organization holds its child and all users, and the pause holds everything.
  expect(seen.wiki!.filter(({ source }) => source === 'backfill')).toEqual([]);
  expect(seen.mail).toEqual([]);

  // The rehire follows the delete, and attempts are counted on.
  const [deleted, rehired, rehireMoved, disabled, waiting] = openEventsOf('accounts');
  for (const [event, expected] of [
    [deleted, [{ ...deleted, attempt: 3 }, { ...rehired, attempt: 1 }, rehireMoved]],
    [disabled, [{ ...disabled, attempt: 3 }, enabled]],
    [waiting, [{ ...waiting, attempt: 2 }]],
  ]) {
    seen.accounts!.length = 0;
    const { id } = released.deliveries.find(
      (delivery) => delivery.handler === 'accounts' && delivery.event.id === event.id,
    );
    await post(`/deliveries/${id}/retry`);
    await eventually(() => expect(seen.accounts).toHaveLength(expected.length));
    expect(seen.accounts).toMatchObject(expected);
  }

  await post('/deliveries/retry');
  await backfilled('wiki');
  expect(presented('wiki').slice(0, 3)).toEqual(tree);
  const active = released.users.filter((user) => !user.disabled);
  // The user who was enabled meanwhile has reached the handler by that event, and may come again.
  const users = presented('wiki').filter((id) => id !== ids.disabledFailed);
  expect(users.slice(3).sort()).toEqual(idsOf(active));

  expect(seen.mail).toEqual([]);
  await operate(receiver, 'mail', 'resume');
  const mail = [...openEventsOf('mail'), enabled, moved];
  await eventually(() => expect(seen.mail).toHaveLength(mail.length));
  expect(seen.mail).toMatchObject(mail);

  // Only the removed handler's delivery is left, and it resumes when the name is back.
  await eventually(async () =>
    expect(await list('/deliveries')).toMatchObject([{ handler: 'legacy', registered: false }]),
  );
  await receiver.stop();
  await drained(await receiver.start([{ name: 'legacy', on: ['DELETE_USER'] }]));
  expect(seen.legacy).toContainEqual(expect.objectContaining({ id: deleted.id }));
});

it('has a ledger of the leavers in its journal, with what is known of their deliveries', async () => {
  expect(await ledger(await upgrade())).toEqual([
    'deleted.done: accounts unknown, badges unknown, mail unknown',
    'disabled.done: accounts unknown, badges unknown, mail unknown',
    `${ids.erased}: accounts unknown, badges unknown, mail unknown`,
    'deleted.failed: accounts failed, badges unknown, legacy failed, mail unknown',
    'disabled.failed: accounts failed, badges unknown, mail pending',
    'leftover: accounts unknown, badges unknown, mail pending',
    'disabled.waiting: accounts pending, badges unknown, mail pending',
    'deleted.cut.off: accounts unknown, badges pending, mail pending',
  ]);
});

it('gives a newcomer nothing of a leftover whom release 0.2.0 disabled', async () => {
  const { accept, user } = await upgrade();
  const { subjectId, record } = released.events.find(({ source }) => source === 'reconcile');
  const timestamp = Date.parse(released.overview.lastEventAt) + 1000;
  const id = await accept('CREATE_USER', { username: record.username }, { timestamp });
  expect([id === subjectId, (await user(id)).disabled]).toEqual([false, false]);
});

it('can be marked as restored before it is migrated', async () => {
  const receiver = await upgrade(released, async (path, databaseUrl) => {
    await copyFixture(path, databaseUrl);
    expect((await command({ databaseUrl }, 'restore --mark')).status).toBe(0);
  });
  expect((await statusOf(receiver, 'accounts')).pausedReason).toContain('backup');
});

onSqlite('a copy that its backup command made', () => {
  it.each([
    ['by hand', undefined],
    ['by the command', (path, databaseUrl) => restore({ databaseUrl }, resolve(`${path}.db`))],
  ])('is restored whole %s, and its open deliveries wait for a resume', async (_, put) => {
    const copy = fixture('backup');
    const receiver = await upgrade(copy, put);
    for (const name of ['users', 'organizations', 'events', 'deliveries', 'refusals']) {
      expect(await receiver.list(`/${name}`)).toMatchObject(copy[name]);
    }
    expect((await statusOf(receiver, 'accounts')).pausedReason).toContain('backup');
    receiver.letRun();
    for (const name of ['accounts', 'legacy']) await operate(receiver, name, 'resume');
    await receiver.api('/deliveries/retry', { method: 'POST' });
    await drained(receiver);
    expect(receiver.seen.accounts).toMatchObject(openEventsOf('accounts', copy));
  });
});
