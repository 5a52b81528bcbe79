import { CONCERN_KINDS } from '../../../src/operations/concerns/concern-kinds.js';
import { wordsOf } from '../../../src/operations/concerns/concern-words.js';
import { command } from '../../access/leavers/support.js';
import { backUp, restore } from '../../support/backup.js';
import { sql } from '../../support/database.js';
import { operate, statusOf } from '../../support/deliveries.js';
import { startTenant } from '../../support/tenant.js';
import { startRobot } from './robot.js';
import { movableClock, quietHandler, startWatched } from './support.js';

describe.each([
  ['with', 'en'],
  ['without', 'en'],
  ['without', 'zh'],
] as const)('%s the management API, and alerts in %s', (api, alertLanguage) => {
  const hasApi = api === 'with';
  const compare = hasApi ? 'reconcile' : 'reconcile --file FILE';
  const advised = (text: string) => text.match(/reconcile( --file FILE)? --apply/g);

  async function setUp() {
    const robot = await startRobot('wecom');
    const { options = {}, env = {} } = hasApi ? await startTenant(['stays']) : {};
    const handlers = [quietHandler('crm')];
    return { robot, env, options: { ...options, ...robot.options, alertLanguage, handlers } };
  }

  it('advises after a restore only commands that work', async () => {
    const { robot, env, options } = await setUp();
    const before = await startWatched(options);
    await operate(before, 'crm', 'pause');
    for (const username of ['stays', 'left']) await before.accept('CREATE_USER', { username });
    const backup = await backUp(before);
    await before.stop();
    await restore(before, backup);
    const receiver = await startWatched({ ...options, databaseUrl: before.databaseUrl });
    const run = (line: string) => command(receiver, line.replace('FILE', '-'), 'stays\n', env);
    const concerns = async () => (await receiver.api('/overview')).body.concerns;
    await receiver.look();

    const [restored] = await concerns();
    const { hint } = receiver.logs.find(({ kind }) => kind === 'restored');
    const texts = [restored.advice, (await run('status')).stdout, robot.messages[0], hint];
    expect(texts.map(advised)).toEqual(texts.map(() => [`${compare} --apply`]));
    expect(restored.command).toBe(`oneaccess-receiver ${compare}`);

    // These are worded without the settings at hand, so they must hold either way.
    const report = await run(compare);
    expect(report.status).toBe(2);
    for (const text of [
      report.stdout,
      (await statusOf(receiver, 'crm')).pausedReason,
      (await operate(receiver, 'crm', 'backfill')).body.message,
    ])
      expect(advised(text)).toBeNull();
    expect(await concerns()).toContainEqual(
      expect.objectContaining({ kind: 'reconciliation-open', command: restored.command }),
    );

    expect((await run(`${compare} --apply`)).status).toBe(0);
    await operate(receiver, 'crm', 'resume');
    expect(await concerns()).toEqual([]);
  });

  it('advises the same during an outage of the database, and after it', async () => {
    const { robot, options } = await setUp();
    const advance = movableClock();
    const receiver = await startWatched(options);
    for (const change of ['oneaccess_notes RENAME TO away', 'away RENAME TO oneaccess_notes']) {
      await sql(receiver.databaseUrl, `ALTER TABLE ${change}`);
      advance(60_000);
      await receiver.look();
    }
    const hints = receiver.logs.filter(({ kind }) => kind === 'database').map(({ hint }) => hint);
    expect([...robot.messages, ...hints].map(advised)).toEqual(
      Array(4).fill([`${compare} --apply`]),
    );
  });
});

it.each(CONCERN_KINDS)('words `%s` as sentences, for one and for many', (kind) => {
  const words = (count: number, language: 'en' | 'zh') =>
    wordsOf({ kind, count, handler: 'crm', restore: null }, language, false);
  for (const count of [1, 2])
    for (const language of ['en', 'zh'] as const)
      expect(Object.values(words(count, language)).join(' ')).not.toMatch(/[{|}]|: \d+\./);
  expect(words(1, 'en').message).not.toMatch(/\b1 (\w+s|people)\b/);
  expect(words(2, 'en').message).not.toMatch(/\b1\b/);
});
