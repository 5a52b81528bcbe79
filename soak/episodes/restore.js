import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { HANDLERS } from '../calls.js';
import { isActive } from '../company.js';
import { expectCleanReview } from '../crm/verify.js';
import { compareCopies, drain, settle } from '../verify.js';

/** A backup with open deliveries, a stretch that is lost, and the manual's steps after a restore. */
export async function restore(world, events) {
  const { fleet, store, company, calls, feed, system, load, file } = world;
  const firstStalled = company.events.length;
  writeFileSync(file('stall'), '');
  await load(events / 2);
  const forgottenSince = await startOfCreates(store);
  await store.backUp(fleet, file('backup'));
  rmSync(file('stall'));
  const [firstLost, position] = [company.events.length, feed.position];
  const backedUp = new Map(company.people.map((person) => [person, { ...person }]));

  await load(events / 2);
  await settle(world);
  await fleet.stopAll();
  await store.restore(fleet, file('backup'));
  system.noteRestore(forgottenSince);
  for (const event of company.events.slice(firstLost)) event.isLost = true;
  // What was open in the backup comes again, so an older state may follow a newer one here.
  calls.newest.clear();
  calls.opened.clear();
  await fleet.startAll();

  const blocked = await fullSync(company, backedUp);
  await reconcile(world, backedUp);
  await company.each(blocked, (person) => replaceLastHolder(company, person, backedUp.get(person)));
  await assert.rejects(feed.catchUp(), { status: 410 }, 'The feed went on from a lost position');
  await feed.startOver(position);

  // A leaver's delivery from the backup is not made if their username is in use again.
  for (const event of company.events.slice(firstStalled, firstLost))
    event.mayBeSpared = isActive(event.person);
  for (const handler of [...HANDLERS, 'crm'])
    await fleet.api(`/handlers/${handler}/resume`, 'POST');
  await fleet.command('restore', '--done');
  await drain(world);
  const working = new Set(company.people.filter(isActive).map(({ username }) => username));
  for (const username of calls.opened) {
    assert(working.has(username), `The restore gave ${username} access again`);
  }
  await compareCopies(world, { activeOnly: true });

  // Reconciliation only disables, so an administrator sends the deletes that were lost.
  const deleted = [...backedUp].filter(([person, then]) => then.id && !person.id);
  await company.each(deleted, ([person, { id }]) =>
    company.send(Object.assign(person, { id, disabled: true }), 'DELETE_USER'),
  );
  await settle(world);
  // The manual's last step may have something to apply, but here the steps before it leave nothing.
  await expectCleanReview(world);
}

/** A restore also forgets the accounts that were being made, so this is when the first of them began, or else now. */
async function startOfCreates({ sql }) {
  const now = Date.now();
  const claims = await sql('SELECT saved_at FROM oneaccess_links WHERE account_id IS NULL');
  return Math.min(now, ...claims.map((claim) => Date.parse(claim.saved_at)));
}

/** Updates everyone by their id. Returns those whose username the backup has under an earlier id. */
async function fullSync(company, backedUp) {
  const blocked = [];
  for (const person of company.people) person.earlier = undefined;
  await company.each(
    company.people.filter(({ id }) => id),
    async (person) => {
      const then = backedUp.get(person);
      if (!then?.id || then.id === person.id) return sync(company, person, then);
      blocked.push(person);
      if (person.disabled) return;
      const { id, username } = person;
      const update = company.fleet.envelope('UPDATE_USER', { id, username, disabled: false });
      assert.equal((await company.fleet.post(update)).code, '400', `${username} is there twice`);
    },
  );
  return blocked;
}

/** @param known The person as the receiver has them, which decides if this makes a joiner or a leaver. */
function sync(company, person, known) {
  const { disabled, organizationId } = person;
  person.disabled = known?.id ? known.disabled : !disabled;
  return company.send(person, 'UPDATE_USER', { disabled, organizationId });
}

/** The manual's remedy for a username that has gone to a newcomer. */
async function replaceLastHolder(company, person, then) {
  const { id, disabled } = person;
  Object.assign(person, { id: then.id, disabled: then.disabled });
  await company.send(person, 'DELETE_USER');
  await sync(company, Object.assign(person, { id, disabled }));
}

async function reconcile({ fleet, company, file, reconciled }, backedUp) {
  const usernames = company.people.filter(isActive).map(({ username }) => username);
  writeFileSync(file('accounts.csv'), ['username', ...usernames].join('\n'));
  await fleet.command('reconcile', '--file', file('accounts.csv'), '--apply', '--force');
  for (const [person, then] of backedUp) {
    const isLeftover = isActive(then) && then.id !== person.id && !isActive(person);
    if (!isLeftover) continue;
    then.disabled = true;
    reconciled.push(then);
  }
}
