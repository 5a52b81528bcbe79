import { sharedReceiver } from '../../support/receiver.js';
import { warmCli } from '../../support/warm-cli.js';
import { savedFile } from '../../support/workbook.js';

const receiver = sharedReceiver();

const hire = (username: string, email: string | null = `${username}@example.com`) =>
  receiver.accept('UPDATE_USER', { id: username, username, email });
const remove = (id: string) => receiver.accept('DELETE_USER', { id });

async function review(input: string | Buffer) {
  const env = { DATABASE_URL: receiver.databaseUrl };
  const { stdout } = await warmCli(['review', '--file', '-', '--json'], { env, input });
  const { accounts, findings } = JSON.parse(stdout);
  return [
    accounts,
    ...findings.map(({ kind, username, userId }) => `${kind} ${userId ?? username}`),
  ];
}

it.each(['by-email', 'blocked', 'state'])(
  'finds only the leaver in accounts-%s.csv',
  async (name) => {
    for (const username of ['li.wei', 'zhao.min', 'sun.yu']) await hire(username);
    await remove('sun.yu');
    expect(await review(savedFile(`accounts-${name}.csv`))).toEqual([4, 'leaver sun.yu']);
  },
);

it('gives an email to whoever has it, or else in our domains to whoever is named before the @', async () => {
  await hire('e1', 'li@example.com');
  await hire('e2', 'Wang@Example.com');
  for (const username of ['li', 'wang', 'sun', 'zhao']) await hire(username, null);
  for (const id of ['li', 'e2', 'sun']) await remove(id);
  const emails = ['li', 'wang', 'SUN', 'zhao', 'intern'].map((name) => `${name}@example.com`);
  expect(await review([...emails, 'zhao@example.org'].join('\n'))).toEqual([
    6,
    'leaver e2',
    'leaver sun',
    'orphan intern@example.com',
    'orphan zhao@example.org',
  ]);
});

it('counts an account on several rows once, as open if any row says so', async () => {
  await hire('sun');
  await remove('sun');
  const rows = ['Sun,active', 'sun,active', 'SUN,disabled', 'old,disabled', 'old,disabled'];
  const table = ['Email,Status', ...rows].join('\n').replace(/(\n\w+)/g, '$1@example.com');
  expect(await review(table)).toEqual([2, 'leaver sun']);
});

it('prefers usernames to emails, and takes an account called mail for no header', async () => {
  await hire('li');
  expect(await review('Email,Login\nx@example.com,li')).toEqual([1]);
  expect(await review('root\nmail\nli')).toEqual([3, 'orphan root', 'orphan mail']);
});
