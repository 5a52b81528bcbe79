import type { Client } from './client.js';

export const isRemoval = ({ type, transitions }) =>
  type === 'DELETE_USER' || transitions.includes('USER_DEACTIVATED');

const usersOf = (deliveries: any[]) =>
  [...new Set(deliveries.map(({ event }) => event.subjectId))].sort();

/** The ledger, the list of deliveries and every count tell one story. For a receiver with one handler, at rest. */
export async function expectAgreement({ api, list }: Client) {
  const open = await list('/deliveries');
  const withStatus = (wanted: string) => open.filter(({ status }) => status === wanted);
  const [pending, failed, held] = ['pending', 'failed', 'held'].map((s) => withStatus(s).length);
  const overview = (await api('/overview')).body;
  const countOf = (kind: string) => overview.concerns.find((one) => one.kind === kind)?.count ?? 0;
  expect((await api('/handlers')).body.items).toMatchObject([{ pending, failed, held }]);
  expect(overview).toMatchObject({ pendingDeliveries: pending, failedDeliveries: failed });
  expect(countOf('delivery-failed')).toBe(failed);

  const entries = await list('/leavers');
  const inLedger = (...statuses: string[]) =>
    entries
      .filter(({ revocations }) => statuses.includes(revocations[0]?.status))
      .map(({ userId }) => userId);
  const stillOpen = inLedger('pending', 'failed', 'held');
  const removals = open.filter(({ event }) => isRemoval(event));
  // A replay shows in the ledger from its first attempt.
  const begun = removals.filter(
    ({ event, attempts }) =>
      event.transitions.includes('USER_DEACTIVATED') && (event.source !== 'backfill' || attempts),
  );
  expect((await list('/leavers?open=true')).map(({ userId }) => userId)).toEqual(stillOpen);
  expect(usersOf(removals)).toEqual(expect.arrayContaining(stillOpen));
  expect(stillOpen).toEqual(expect.arrayContaining(usersOf(begun)));
  expect(inLedger('failed')).toEqual(
    expect.arrayContaining(usersOf(begun.filter(({ status }) => status === 'failed'))),
  );
  const heldRemovals = usersOf(removals.filter(({ status }) => status === 'held'));
  expect([...new Set(inLedger('held'))].sort()).toEqual(heldRemovals);
  expect(inLedger('unknown')).toEqual([]);

  const { status, body } = await api('/mass-removal?closing=true');
  if (status === 404) return expect(held).toBe(0);
  const active = (await list('/users?disabled=false')).map(({ id }) => id);
  const closing = heldRemovals.filter((id) => !active.includes(id));
  expect(body.people.items.map(({ userId }) => userId).sort()).toEqual(closing);
  expect([body.closing, countOf('mass-removal')]).toEqual([closing.length, closing.length]);
}
