import { readdirSync, readFileSync } from 'node:fs';
import { ENGLISH } from '../../../src/platform/common/messages/english.js';
import { inWords } from '../../../src/platform/common/messages/message.js';
import { SERVER_CHINESE as CHINESE } from '../../../src/surfaces/console/ui/language/server-chinese.js';
import { SERVER_ENGLISH } from '../../../src/surfaces/console/ui/language/server-english.js';
import { post } from '../../access/leavers/support.js';
import { operate } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';

const placeholdersOf = (words = '') => [...new Set(words.match(/\{\w+\}/g))].sort();

it.each(Object.keys(ENGLISH))('has %s in Chinese, with the same values', (code) => {
  expect(CHINESE[code]).toMatch(/\p{Script=Han}/u);
  expect(placeholdersOf(CHINESE[code])).toEqual(placeholdersOf(SERVER_ENGLISH[code]));
  expect(placeholdersOf(ENGLISH[code])).toEqual(
    expect.arrayContaining(placeholdersOf(CHINESE[code])),
  );
});

it('sends the reader of the console to a command only for what takes a file', () => {
  const namingCommands = (words: object) =>
    Object.keys(words).filter((code) => /--[a-z]|\{link\}/.test(words[code]));
  for (const words of [SERVER_ENGLISH, CHINESE])
    expect(namingCommands(words).filter((code) => code !== 'settingQuoted')).toEqual([
      'apiNotSetUp',
      'foundInFile',
    ]);
});

// The compiler holds this for the other errors that the console shows, since they take only a code.
it('gives no refusal a hint without a code', () => {
  const withThreeArguments = /new OneAccessError\(\s*[^,()]+,\s*(`[^`]*`|'[^']*'|[\w.]+),\s*[^\s)]/;
  const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((path) =>
    path.endsWith('.ts'),
  );
  expect("new OneAccessError('400', `No ${id}`,\n 'A hint')").toMatch(withThreeArguments);
  expect(
    sources.filter((path) => withThreeArguments.test(readFileSync(`src/${path}`, 'utf8'))),
  ).toEqual([]);
});

it("keeps a user's text as it is", () => {
  const message = { code: 'handlerFailed', handler: '$& {cause}', cause: 'a\nb' } as const;
  expect(inWords(message, CHINESE)).toBe('处理器 "$& {cause}" 出错：a\nb');
});

it('sends a code beside the words', async () => {
  const receiver = await startReceiver({
    timestampTolerance: 0,
    handlers: [{ name: 'crm', on: '*', handle() {} }],
  });
  await receiver.accept('UPDATE_USER', { id: 'a', username: 'li' });
  await receiver.send('UPDATE_USER', { id: 'b', username: 'li' });
  // Dismissing it waits until it is stored.
  await post(receiver, `/refusals/${(await receiver.list('/refusals'))[0].id}/dismiss`);
  expect(await receiver.list('/refusals')).toMatchObject([
    {
      hint: expect.stringContaining('If a is left over'),
      codedHint: { code: 'keyTaken', id: 'a' },
    },
  ]);
  expect((await operate(receiver, 'crm', 'pause')).body).toMatchObject({
    pausedReason: 'An operator paused it',
    codedPausedReason: { code: 'pausedByOperator' },
  });
  expect((await operate(receiver, 'crm', 'resume')).body.codedPausedReason).toBeNull();
  expect((await operate(receiver, 'cmr', 'pause')).body).toEqual({
    statusCode: 404,
    error: 'Not Found',
    message: 'There is no handler named "cmr". There are: crm.',
    codedMessage: { code: 'noSuchHandler', name: 'cmr', names: 'crm' },
  });
  expect((await receiver.api('/overview')).body.protections.codedWarnings).toEqual([
    { code: 'timestampCheckOff' },
  ]);
});
