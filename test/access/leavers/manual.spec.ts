// Follows the steps of docs/leavers.md, with the commands as they stand there.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { scratchFolder } from '../../support/cleanup.js';
import { drained } from '../../support/deliveries.js';
import { inlineCommandsUnder } from '../../support/manual.js';
import { startReceiver } from '../../support/receiver.js';
import { command, hire, ledger } from './support.js';

async function run(receiver, line: string) {
  const { status, stdout, stderr } = await command(
    receiver,
    line.replace('oneaccess-receiver ', ''),
  );
  expect([status, stderr.replace(/^Wrote .*\n/, '')]).toEqual([0, '']);
  return stdout;
}

/** With `accounts`, a handler keeps the ids of the open accounts in it. */
async function start(accounts?: Set<string>, options = {}) {
  const handle = ({ subjectId, record }) =>
    accounts![record && !record.disabled ? 'add' : 'delete'](subjectId);
  const handlers: any = accounts
    ? [{ name: 'accounts', on: ['USER_ACTIVATED', 'USER_DEACTIVATED'], handle }]
    : [];
  return startReceiver({ handlers, ...options });
}

it('for an audit', async () => {
  const [listOpen, exportYear] = inlineCommandsUnder('leavers.md', 'For an audit');
  const receiver = await start(new Set());
  await hire(receiver, 'li.wei');
  await receiver.accept('DELETE_USER', { id: 'li.wei' });
  await drained(receiver);
  expect((await receiver.api(/api\/v1(.*)/.exec(listOpen!)![1]!)).body.items).toEqual([]);

  const file = join(scratchFolder(), 'leavers.xlsx');
  const year = new Date().getUTCFullYear();
  const thisYear = exportYear!.replace(/202[67]/g, (written) => `${year + Number(written) - 2026}`);
  await run(receiver, thisYear.replace('leavers.xlsx', file));
  const sheet = strFromU8(unzipSync(readFileSync(file))['xl/worksheets/sheet1.xml']!);
  expect(sheet).toMatch(/seconds.*li\.wei.*accounts.*done/s);
});

it('a handler missed leavers', async () => {
  const [dryRun, replay] = inlineCommandsUnder('leavers.md', 'A handler missed leavers');
  const before = await start();
  await hire(before, 'gone', 'here');
  await before.accept('DELETE_USER', { id: 'gone' });
  await before.stop();

  const accounts = new Set(['gone', 'here']);
  const receiver = await start(accounts, { databaseUrl: before.databaseUrl });
  expect(await run(receiver, dryRun!)).toContain('gone (gone): replayed');
  await run(receiver, replay!);
  await drained(receiver);
  expect([[...accounts], await ledger(receiver)]).toEqual([['here'], ['gone: accounts done']]);
});

it('after a mistaken removal', async () => {
  const [look, release] = inlineCommandsUnder('leavers.md', 'After a mistaken removal');
  const accounts = new Set<string>();
  const receiver = await start(accounts, { leaverLimit: '1/1h' });
  await hire(receiver, 'first', 'mistaken', 'gone');
  for (const id of ['first', 'mistaken', 'gone']) await receiver.accept('DELETE_USER', { id });
  expect(await run(receiver, look!)).toContain(' 2 will lose access');

  for (const username of ['first', 'mistaken']) await receiver.accept('CREATE_USER', { username });
  expect(await run(receiver, look!)).toMatch(/mistaken.*created again/);
  await run(receiver, release!);
  await drained(receiver);
  expect([...accounts].sort()).toEqual(['first', 'mistaken']);
  expect(await ledger(receiver)).toEqual([
    'first: accounts done',
    'mistaken: accounts returned',
    'gone: accounts done',
  ]);
});
