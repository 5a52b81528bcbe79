import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import writeXlsx from 'write-excel-file/node';
import { readBytes } from '../../src/cli/read-input.js';
import { rowsOf } from '../../src/cli/tables/read-rows.js';
import { readUsernames } from '../../src/cli/tables/read-usernames.js';
import { scratchFolder } from '../support/cleanup.js';
import { ENCODINGS } from '../support/encodings.js';
import { startReceiver } from '../support/receiver.js';
import { cli } from '../support/service.js';

const read = async (content: string | Buffer, column?: string) =>
  readUsernames(await rowsOf(Buffer.from(content)), column);
const sheet = (rows: any[][]) => writeXlsx(rows).toBuffer();
const NAMES = ['li.wei', '李伟', '000417'];
const TABLE = 'Name,UserName\n"Li, Wei",li.wei\nB,李伟\nC,000417\n';

it.each<[string, string | Buffer | Promise<Buffer>]>([
  ['plain lines', ' li.wei \n\n李伟\u3000\r\n000417'],
  ['one column under a title', 'Staff list\n\nUSER NAME\nli.wei\n李伟\n000417'],
  ...ENCODINGS.map(([name, encode]): [string, Buffer] => [name, encode(TABLE)]),
  [
    'GB18030',
    Buffer.from('d3c3bba7c3fb2cd0d5c3fb0a6c692e7765692c410ac0eeceb02c420a3030303431372c43', 'hex'),
  ],
  ...[';', '\t', '|', '，'].map((mark): [string, string] => [
    `separated by ${mark}`,
    TABLE.replace(/,(?! )/g, mark),
  ]),
  ["Excel's hint at the separator", `sep=;\r\n${TABLE.replace(/,(?! )/g, ';')}`],
  [
    'a title, empty rows and spaces',
    '应用账号,\n,\nName , username \nA, li.wei\n,\nB, 李伟\nC, 000417\n',
  ],
  [
    '.xlsx',
    sheet([['Accounts'], [], ['姓名', '用户名'], ['A', 'li.wei'], ['B', ' 李伟'], ['C', '000417']]),
  ],
])('reads %s', async (_, content) => {
  expect(await read(await content)).toEqual(NAMES);
});

it('leaves out those whom the file marks as disabled', async () => {
  expect(await read('username,Disabled\na,false\nb,TRUE\nc,\nd,1\ne')).toEqual(['a', 'c', 'e']);
  expect(await read('用户名,是否禁用\na,否\nb,是')).toEqual(['a']);
  await expect(read('username,disabled\na,perhaps')).rejects.toThrow('Row 2: disabled must be');
});

it('takes a named column, a number cell, and a user called account', async () => {
  expect(await read('Staff no,Login,Account\n1,a,b', 'STAFF NO')).toEqual(['1']);
  expect(await read(await sheet([['username'], [417]]))).toEqual(['417']);
  expect(await read('a\naccount\nb')).toEqual(['a', 'account', 'b']);
});

it.each<[string, string | Buffer | Promise<Buffer>, string | RegExp]>([
  ['an unknown header', 'Who,Mail\na,b', /--column.*"Who", "Mail"/],
  ['two likely headers', 'Login,Account\na,b', /--column.*"Login", "Account"/],
  ['Latin-1', Buffer.from('username\nmüller', 'latin1'), 'Line 2 is not UTF-8'],
  ['a rounded number', 'username\n1.10101E+17', 'Row 2'],
  ['a rounded cell', sheet([['username'], [1.10101199e17]]), 'Row 2'],
  ['an open quote', 'username\n"a\nb', 'quote is left open'],
  ['.xls', Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'old .xls'],
  ['a broken .xlsx', Buffer.from('PK\x03\x04 and no more'), '.xlsx'],
])('names the cause for %s', async (_, content, message) => {
  await expect(read(await content)).rejects.toThrow(message);
});

it('refuses a file past its limit', async () => {
  const path = join(scratchFolder(), 'large');
  writeFileSync(path, '');
  truncateSync(path, 101 * 2 ** 20);
  await expect(readBytes(path)).rejects.toThrow('over 100 MB');
});

it('compares and applies by a file, under the same guards', async () => {
  const { accept, list, databaseUrl } = await startReceiver();
  for (const username of [...NAMES, 'leaver']) await accept('CREATE_USER', { username });
  const reconcile = (input: string) =>
    cli(['reconcile', '--file', '-', '--apply', '--force'], {
      env: { DATABASE_URL: databaseUrl },
      input,
    });
  expect(await reconcile('username\n')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('empty'),
  });
  expect((await reconcile(TABLE)).status).toBe(0);
  expect(await list('/users?disabled=true')).toMatchObject([{ username: 'leaver' }]);
});
