import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { readSheet } from 'read-excel-file/node';
import { columnsOf } from '../../../src/operations/tables/columns/columns.js';
import { readEntries } from '../../../src/operations/tables/read-entries.js';
import { writeTable } from '../../../src/operations/tables/write-table.js';
import { scratchFolder } from '../../support/cleanup.js';
import { formatted, savedFile, sheet, workbook } from '../../support/workbook.js';

async function read(content: string | Buffer, options: object = {}) {
  const said: string[] = [];
  const entries: any[] = [
    ...(await readEntries(Buffer.from(content), {
      records: 'users',
      secretFields: new Set(['password', 'idcard']),
      report: (line) => said.push(line),
      ...options,
    })),
  ];
  return { entries, said, ...entries[0] };
}

describe('the saved files', () => {
  it('keeps the zeros that a format shows', async () => {
    expect(await read(savedFile('import-zero-format.xlsx'))).toMatchObject({
      fields: { id: '000012', username: '000417' },
      attributes: { 工号: '000417' },
    });
  });

  it('reads every date as one, and invents no zone', async () => {
    const { time, ...dates } = (await read(savedFile('import-dates.xlsx'))).attributes;
    expect([time, Object.values(dates)]).toEqual([
      '2024-03-01T09:30:00',
      Array(10).fill('2024-03-01'),
    ]);
  });

  it('keeps no password', async () => {
    const result = await read(savedFile('import-passwords.csv'));
    expect([result.fields.username, JSON.stringify(result)]).toEqual([
      'a',
      expect.not.stringContaining('Pw-'),
    ]);
  });

  it('fills fields by their Chinese headers', async () => {
    const { fields, attributes } = await read(savedFile('import-chinese-headers.xlsx'));
    expect(fields).toMatchObject({ name: '甲', email: 'a@example.com', mobile: '13800000000' });
    expect(attributes).toEqual({ '*部门': '研发' });
  });

  it('reads Windows-1252 only when told', async () => {
    const file = savedFile('import-windows-1252.csv');
    await expect(read(file)).rejects.toThrow('--encoding');
    expect((await read(file, { encoding: 'windows-1252' })).fields.name).toBe('Ibáñez');
  });

  it('leaves out the totals, and says so', async () => {
    expect(await read(savedFile('import-totals-row.xlsx'))).toMatchObject({
      entries: [{ line: 2 }],
      said: [expect.stringContaining('1 left out (row 3)')],
    });
  });
});

it('reads times of day, dates counted from 1904, and other numbers as shown', async () => {
  const rows = [
    ['id', 'username', 'a', 'b', 'c', 'd'],
    [1, 'a', formatted(43890, 14), formatted(0.375, 20), formatted(0.15, 9), 0.1 + 0.2],
  ];
  const { attributes } = await read(workbook({ rows, settings: '<workbookPr date1904="1"/>' }));
  expect(attributes).toEqual({ a: '2024-03-01', b: '09:00:00', c: '15%', d: '0.3' });
});

it.each([
  [43831.04237268519, 'h:mm:ss', '1:01:01'],
  [43831.04237268519, 21, '1:01:01'],
  [1.5, '[h]:mm', '36:00:00'],
  [1.5, '[mm]:ss', '36:00:00'],
  [1.5, 46, '36:00:00'],
])('counts the days of %d in the format %s only if it does: %s', async (value, format, a) => {
  const book = sheet(['id', 'username', 'a'], [1, 'a', formatted(value, format)]);
  expect((await read(book)).attributes).toEqual({ a });
});

it.each([
  ['CRLF and CR', 'a\r\nb\rc', 'a\nb\nc'],
  ['CDATA', '<![CDATA[a\r\nb]]>', 'a\nb'],
  ['an escaped CR', 'a&#13;\r\nb_x000D_\r\nc', 'a\r\nb\r\nc'],
  [
    'a text longer than the pieces that it is read in',
    'a\r\n'.repeat(50_000),
    'a\n'.repeat(50_000).trim(),
  ],
])('ends lines as XML does, with %s', async (_, xml, note) => {
  const book = sheet(['id', 'username', 'note'], [1, 'a', xml]);
  expect((await read(book)).attributes).toEqual({ note });
});

it.each([
  ['users', 'id,username\n1,"登录用的账号\n（必填）"'],
  ['users', 'id,username\n1,例如：zhangsan'],
  ['users', 'id,username,name\n1,zhangsan,张三(示例)'],
  ['users', 'id,username\nRequired,Required. The login name'],
  ['users', 'id,username\n1,e.g. jdoe'],
  ['users', 'id,username\n1,Example: jdoe'],
  ['organizations', 'id,名称\n1,请填写部门的全称'],
])("refuses a template's row of %s: %j", async (records, content) => {
  expect((await read(content, { records })).fault).toContain('hint or example');
});

it('takes no name or attribute for a hint that only sounds like one', async () => {
  const table =
    'id,username,name,MFA\n1,e.g.smith,Example User,Required\n2,optional.bot,Optional Services,选填';
  expect((await read(table)).entries.map(({ fault }) => fault)).toEqual([undefined, undefined]);
});

it.each([
  '登录密码',
  'Initial Password',
  'user_pwd',
  'PASSWD',
  'ｐａｓｓｗｏｒｄ',
  'pass.word',
  '口令',
  'attribute.密碼',
  'PIN',
  'ID Card',
])('keeps nothing under %s, in a table or in JSON', async (name) => {
  for (const content of [`id,username,${name}\n1,a,hush`, `{"id":1,"${name}":"hush"}`]) {
    const { attributes, said } = await read(content);
    expect([attributes, said[1]]).toEqual([{}, expect.stringContaining('Not stored')]);
  }
});

it('keeps nothing under a group of passwords, and all that only sounds like one', async () => {
  const rows = [
    ['id', 'username', '密码', null, 'passport', 'secretary'],
    [null, null, '初始', '当前'],
    [1, 'a', 'hush', 'hush', 'P1', 'b'],
  ];
  for (const content of [workbook({ rows, merges: ['A1:A2', 'B1:B2', 'C1:D1'] }), sheet(...rows)])
    expect((await read(content)).attributes).toEqual({ passport: 'P1', secretary: 'b' });
});

it('tells a group of passwords from a title, and a first row from a second header', async () => {
  expect((await read(',,,密码,\nid,账号,部门,初始,当前\n1,a,R,hush,hush')).attributes).toEqual({
    部门: 'R',
  });
  expect((await read('Passwords\nid,login,team\n1,a,R')).attributes).toEqual({ team: 'R' });
  const result = await read('id,username,pwd,note\n1,,hush,active');
  expect([result.line, JSON.stringify(result)]).toEqual([2, expect.not.stringContaining('hush')]);
});

it('fills fields by the usual headers, and by a vague one only where no other does', async () => {
  expect(
    await read('ID,账号,Full Name,E-mail Address,Phone,状态\n7.0,\u202Aa,A,a@x,138,离职'),
  ).toMatchObject({
    fields: { id: '7', username: 'a', name: 'A', email: 'a@x', mobile: '138', disabled: true },
    attributes: { 状态: '离职' },
  });
  expect(await read('id,username,电话,手机\n1,a,010,138')).toMatchObject({
    fields: { mobile: '138' },
    attributes: { 电话: '010' },
  });
  expect(
    (await read('id,部门名称,部门编码\n1,研发,RD', { records: 'organizations' })).fields,
  ).toMatchObject({ name: '研发', code: 'RD' });
});

it.each([
  ['email,邮箱', /both "email": column C .* and column D/],
  ['用户名', /both "username"/],
  ['title,title', /both "title"/],
])('refuses the further columns %s', async (headers, message) => {
  await expect(read(`id,username,${headers}\n1,a`)).rejects.toThrow(message);
});

it('names the column of each cell that it cannot read', async () => {
  const rows = [
    ['id', 'username', 'title', 'enabled'],
    [1, 'a', { type: 'e', xml: '<v>#REF!</v>' }, 'y'],
    [2, 'b', 'x', 'soon'],
    [3, 'c', 'x', 'y'],
  ];
  const { entries } = await read(workbook({ rows, rowAttributes: { 4: 'hidden="1"' } }));
  expect(entries.map(({ fault }) => fault)).toEqual([
    expect.stringMatching(/^column C.*#REF!/),
    expect.stringMatching(/^column D.*--inactive/),
    expect.stringMatching(/^column B.*hidden/),
  ]);
});

describe('what export writes', () => {
  const awkward = fc.constantFrom(
    ...[
      "'",
      "''",
      '"',
      '=',
      '+',
      '-',
      '@',
      '=1+1',
      '=SUM(A1)',
      '="007"',
      '007',
      '4019814.0',
      '1.1E+17',
      '#N/A',
    ],
    ...[
      'id',
      'username',
      '合计',
      '离职',
      ',',
      ';',
      '|',
      ' ',
      '\t',
      '\r',
      '\n',
      '\u200B',
      '\uFEFF',
      '_x0041_',
      '_x0041',
      '\u0001',
      '&amp;',
      '<',
      '𠮷',
    ],
  );
  const piece = fc.oneof(
    { weight: 4, arbitrary: awkward },
    fc.string({ unit: 'binary', minLength: 1, maxLength: 3 }),
  );
  const text = fc
    .array(piece, { minLength: 1, maxLength: 3 })
    .map((pieces) => pieces.join('').replaceAll('\0', '0'));
  const user = fc.record({
    id: text,
    username: text,
    name: text,
    mobile: text,
    organizationIds: fc.array(text, { maxLength: 2 }),
    disabled: fc.boolean(),
    attributes: fc.record(
      { status: text, 姓名: fc.oneof(text, fc.integer()) },
      { noNullPrototype: true },
    ),
  });

  it.each(['jsonl', 'csv', 'xlsx'] as const)('is read back equal from %s', async (format) => {
    const output = join(scratchFolder(), 'export');
    const extra = format === 'jsonl' ? [] : ['status', '姓名'];
    const property = fc.asyncProperty(fc.array(user, { maxLength: 12 }), async (users) => {
      const rows = users.map((one) => (extra.length > 0 ? { ...one, ...one.attributes } : one));
      const columns = [...columnsOf('users'), ...extra];
      await writeTable({ columns, rows: Readable.from(rows) }, { format, output });
      const { entries } = await read(readFileSync(output));
      expect(
        entries.map(({ fields, attributes, fault }) => fault ?? { ...fields, attributes }),
      ).toEqual(users);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('is a workbook that another library reads', async () => {
    const output = join(scratchFolder(), 'export.xlsx');
    const rows = Readable.from([{ a: '007', c: ['<&>'] }]);
    await writeTable({ columns: ['a', 'b', 'c'], rows }, { output });
    expect(await readSheet(readFileSync(output))).toEqual([
      ['a', 'b', 'c'],
      ['007', null, '["<&>"]'],
    ]);
  });
});
