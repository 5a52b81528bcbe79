import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { HANDLERS } from '../calls.js';
import { isActive, messageOf } from '../company/people.js';
import { countIn, each, toArray, until } from '../support.js';
import { drain, settle } from '../verify.js';

/** Few enough that their leavers do not trip the brake within one commit. */
const AT_ONCE = 8;

/** A backup with open deliveries, a stretch that is lost, and the manual's steps after a restore. */
export async function restore(world, events) {
  const { fleet, store, company, calls, feed, system, load, file } = world;
  const { settledAt } = system;
  writeFileSync(file('stall'), '');
  await load(events / 2);
  const forgottenSince = await startOfCreates(store);
  await store.backUp(fleet, file('backup'));
  rmSync(file('stall'));
  const [firstLost, position] = [company.events.length, feed.position];
  await load(events / 2);
  await settle(world);

  await fleet.stopAll();
  await store.restore(fleet, file('backup'));
  system.noteRestore(forgottenSince);
  system.settledAt = settledAt;
  for (const event of company.events.slice(firstLost)) event.isLost = true;
  // A leaver's delivery from the backup is not made if they are back, or their username is in use again.
  for (const event of company.events.slice(0, firstLost))
    event.mayBeSpared ||= event.at > settledAt;
  for (const person of company.byEmployeeNo.values()) person.earlier = undefined;
  // What was open in the backup comes again, so an older state may follow a newer one here.
  calls.newest.clear();
  calls.opened.clear();
  await fleet.startAll();

  await syncAndReconcile(world);
  await assert.rejects(feed.catchUp(), { status: 410 }, 'The feed went on from a lost position');
  await feed.startOver(position);
  for (const handler of [...HANDLERS, 'crm'])
    await fleet.api(`/handlers/${handler}/resume`, 'POST');
  await until('the restore to end', async () => {
    const { concerns } = await fleet.api('/overview');
    return !concerns.some(({ kind }) => kind === 'restored');
  });
  await drain(world);
  const working = new Set(company.people.filter(isActive).map(({ id }) => id));
  for (const id of calls.opened)
    assert(working.has(id), `The restore gave ${company.byRecordId.get(id).username} access again`);

  await sendLostDeletes(world);
  await fleet.api('/handlers/copy/backfill', 'POST');
  await settle(world);
}

/** A restore also forgets the accounts that were being made, so this is when the first of them began, or else now. */
async function startOfCreates({ sql }) {
  const now = Date.now();
  const claims = await sql('SELECT saved_at FROM oneaccess_links WHERE account_id IS NULL');
  return Math.min(now, ...claims.map((claim) => Date.parse(claim.saved_at)));
}

/** The manual's first two steps, which are repeated until no username is in anyone's way. */
async function syncAndReconcile({ company, operator }) {
  for (const { id, name, parentId } of company.chart.all)
    await company.sync('UPDATE_ORGANIZATION', { id, name, parentId });
  let blocked = await sync(company, company.employed);
  await operator.reconcile({ isSynced: false });
  while (blocked.size > 0) {
    const before = blocked.size;
    blocked = await sync(company, [...blocked.keys()]);
    if (blocked.size < before) continue;
    const holders = [...blocked.values()];
    const gone = holders.filter((id) => company.byRecordId.get(id).id !== id);
    await each(gone, AT_ONCE, (id) => company.sync('DELETE_USER', { id }));
    countIn(operator.mends, "restore brought back a username's last holder: delete", gone.length);
    if (gone.length > 0) continue;
    countIn(operator.mends, 'restore met swapped usernames: rename');
    await company.sync('UPDATE_USER', { id: holders[0], username: company.freshUsername() });
  }
  const report = await operator.reconcile();
  assert.equal(
    report.open,
    0,
    `After the sync, reconciliation finds ${JSON.stringify(report.users)}`,
  );
}

/** Returns those who were refused, each with the id of the record that has their username. */
async function sync(company, people) {
  const blocked = new Map();
  await each(people, AT_ONCE, async (person) => {
    const { code, message } = await company.sync('UPDATE_USER', messageOf(person));
    if (code === '200') return;
    const [, holder] = /whose id is ([\w-]+)/.exec(message) ?? [];
    assert(holder, `The sync of ${person.username} was refused: ${message}`);
    blocked.set(person, holder);
  });
  return blocked;
}

/** Nobody has access by these. They go so that the company may use their usernames again as it likes. */
async function sendLostDeletes({ fleet, company }) {
  const disabled = await toArray(fleet.list('/users', '&disabled=true'));
  const gone = disabled.filter(({ id }) => company.byRecordId.get(id).id !== id);
  await each(gone, AT_ONCE, ({ id }) => company.sync('DELETE_USER', { id }));
}
