import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import writeXlsx from 'write-excel-file/node';
import { fileSource } from '../../../src/surfaces/cli/records/file-source.js';
import { readBytes } from '../../../src/operations/tables/read-input.js';
import { readUsernames } from '../../../src/operations/tables/read-usernames.js';
import { scratchFolder } from '../../support/cleanup.js';
import { UTF_16, windowsUtf8 } from '../../support/encodings.js';
import { startReceiver } from '../../support/receiver.js';
import { range } from '../../support/wait.js';
import { formatted, savedFile, sheet, workbook } from '../../support/workbook.js';
import { warmCli } from '../../support/warm-cli.js';

type Content = string | Buffer;
type Flags = Parameters<typeof readUsernames>[1];

/** Who keeps access, by the file and a directory of these active users. */
async function read(content: Content, flags: Flags = {}, known: string[] = []) {
  const items = known.map((username) => ({ username, disabled: false }));
  const directory: any = { listUsers: async () => ({ items, nextCursor: null }) };
  const source = await fileSource(
    await readUsernames(Buffer.from(content), flags),
    directory,
    true,
  );
  return [...(await source.read()).users.keys()];
}

const hex = (digits: string) => Buffer.from(digits, 'hex');
const NAMES = ['li.wei', '李伟', '000417'];
const TABLE = 'Name,UserName\n"Li, Wei",li.wei\nB,李伟\nC,000417\n';

describe('the saved files, where only u050 has left', () => {
  const STAFF = [
    ...range(95).map((n) => `u${String(n + 1).padStart(3, '0')}`),
    '000417',
    '000418',
    'li.na',
    '4019814',
    'wang.wu',
  ];

  it.each<[string, Flags?]>(
    [
      ['clean.xlsx'],
      ['hidden-sheet.xlsx'],
      ['notes-first.xlsx'],
      ['two-sheets.xlsx', { sheet: ['总部', '分公司'] }],
      ['filtered.xlsx'],
      ['zero-format.xlsx'],
      ['backslash-format.xlsx'],
      ['invisible.csv'],
      ['text-formula.csv'],
      ['status.xlsx'],
      ['enabled.csv'],
      ['merged.xlsx'],
      ['two-header-rows.xlsx'],
    ].map(([name, flags]: any) => [name, flags]),
  )('reads %s', async (name, flags) => {
    const listed = await read(savedFile(`list-${name}`), flags, STAFF);
    expect(listed.sort()).toEqual(STAFF.filter((one) => one !== 'u050').sort());
  });

  it.each([
    ['two-sheets.xlsx', /"总部", "分公司".*--sheet/],
    ['second-header.csv', /Row 6, column A.*one header/],
    ['error-cell.xlsx', /Row 2 of the sheet "名单", column A.*#N\/A. Put the value/],
    ['formula-without-value.xlsx', /Row \d+ .*column A.*no stored value.*save it again/],
    ['stray-quote.csv', /Row 11, column B.*Close or remove it/],
  ])('refuses %s', async (name, message) => {
    await expect(read(savedFile(`list-${name}`), {}, STAFF)).rejects.toThrow(message);
  });

  it('says how it read a file, and disables nobody by one that it refuses', async () => {
    const { accept, list, databaseUrl } = await startReceiver();
    await Promise.all(STAFF.map((username) => accept('CREATE_USER', { username })));
    const reconcile = (input: Content, ...flags: string[]) =>
      warmCli(['reconcile', '--file', '-', '--apply', ...flags], {
        env: { DATABASE_URL: databaseUrl },
        input,
      });
    for (const input of [savedFile('list-stray-quote.csv'), 'Notes\nKeep the header']) {
      const { status, stderr } = await reconcile(input);
      expect([status, stderr]).toEqual([1, expect.not.stringContaining('--force')]);
    }
    const review = (input: Content) =>
      warmCli(['review', '--file', '-'], { env: { DATABASE_URL: databaseUrl }, input });
    for (const command of [reconcile, review]) {
      expect(await command(savedFile('list-blank-username.csv'))).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/Row 32, column A.*blank.*Fill it in/),
      });
    }
    expect(await reconcile('username\n', '--force')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('empty'),
    });
    expect(await list('/users?disabled=true')).toEqual([]);
    expect(await reconcile(savedFile('list-filtered.xlsx'), '--sheet', '名单')).toMatchObject({
      status: 0,
      stderr:
        'Read the sheet "名单": username in column A ("用户名"), status in column C ("状态"). 99 active, 1 inactive, 0 left out.\n',
    });
    expect(await list('/users?disabled=true')).toMatchObject([{ username: 'u050' }]);
  });
});

describe('which cells', () => {
  it.each<[string, Content | Promise<Buffer>]>([
    ['plain lines', ' li.wei \n\n李伟\u3000\r\n000417'],
    ['one column under a title', 'Staff list\n\nUSER NAME\nli.wei\n李伟\n000417'],
    ...[';', '\t', '|', '，'].map((mark): [string, string] => [
      `separated by ${mark}`,
      TABLE.replace(/,(?! )/g, mark),
    ]),
    ["Excel's hint at the separator", `sep=;\r\n${TABLE.replace(/,(?! )/g, ';')}`],
    [
      'a title, empty rows and spaces',
      '应用账号,\n,\nName , username \nA, li.wei\n,\nB, 李伟\nC, 000417\n',
    ],
    ['a header on each page', TABLE.replace('B,', 'Name,UserName\nB,')],
    ['a header in two languages', `姓名,用户名\n${TABLE}`],
    ['totals', `${TABLE}小计,3\nTotal:,3 users\n共 3 人,`],
    ['a cell of several lines', TABLE.replace('B,', '"B\nand more",')],
    [
      "another library's .xlsx",
      writeXlsx([
        ['Accounts'],
        [],
        ['姓名', '用户名'],
        ['A', 'li.wei'],
        ['B', ' 李伟'],
        ['C', '000417'],
      ]).toBuffer(),
    ],
    [
      'a merged title',
      workbook({
        rows: [['账号'], ['用户名', '姓名'], ...NAMES.map((name) => [name, 'A'])],
        merges: ['A1:B1'],
      }),
    ],
    [
      'the one visible sheet',
      workbook(
        { name: 'Old', state: 'veryHidden', rows: [['username'], ['x']] },
        { name: 'Empty', rows: [] },
        { rows: NAMES.map((name) => [null, name]) },
      ),
    ],
  ])('reads %s', async (_, content) => {
    expect(await read(await content, {}, NAMES)).toEqual(NAMES);
  });

  it.each([
    [417, '000000', '000417'],
    [417, '"E"0000', 'E0417'],
    [417, '0_ ', '417'],
    [417, ';;;', '417'],
    [417, 49, '417'],
    [4019814, 4, '4019814'],
    [4019814, '0.00E+00', '4019814'],
    [138001380001234, 0, '138001380001234'],
  ])('reads %d in the format %s as %s', async (value, format, shown) => {
    expect(await read(sheet(['username'], [formatted(value, format)]))).toEqual([shown]);
  });

  it.each([
    ['\\u@', 'u017'],
    ['u@', 'u017'],
    ['@\\@\\x', '017@x'],
    ['0;-0;0;\\u@', 'u017'],
    ['_(* #,##0_);_(* \\(#,##0\\);_(* "-"_);_(@_)', '017'],
    ['000000;@', '017'],
    [';;;', '017'],
  ])('reads the text 017 in the format %s as %s', async (format, shown) => {
    const cell = { type: 'inlineStr', xml: '<is><t>017</t></is>', format };
    expect(await read(sheet(['username'], [cell]))).toEqual([shown]);
  });

  it.each<[string, string, Flags?]>(
    [
      ['a leaver', 'username,name,status\na,A,active\n,B,left'],
      [
        'a heading, a spare number and a footnote',
        '序号,账号,姓名\n研发部\n1,a,A\n2,,\n制表：人事部',
      ],
      ['an invisible character', 'a\n\u200B'],
      [
        'staff without an account, when told',
        'username,name\na,A\n,B',
        { inactive: ['username='] },
      ],
    ].map(([name, content, flags]: any) => [name, content, flags]),
  )('needs no username for %s', async (_, content, flags) => {
    expect(await read(content, flags)).toEqual(['a']);
  });

  it('reads styled runs without their phonetic guide, and stored results of formulas', async () => {
    const runs = '<is><r><t>&#134071;</t></r><r><t>田</t></r><rPh><t>ヨシダ</t></rPh></is>';
    const cells = [
      { type: 'inlineStr', xml: runs },
      { type: 'str', xml: '<f>B1</f><v>a&amp;b</v>' },
      { type: 'str', xml: '<f>B2</f><v></v>' },
      { type: 'inlineStr', xml: '<is><t>c</t></is>', format: '@".cn"' },
    ];
    expect(await read(sheet(['username'], ...cells.map((cell) => [cell])))).toEqual([
      '𠮷田',
      'a&b',
      'c.cn',
    ]);
  });

  it.each([
    ['in the lower row', '用户名,账号信息,\n,姓名,禁用\na,A,否\nb,B,是'],
    ['beside a phone number', '用户名,账号信息,\n,电话,禁用\na,,否\nb,,是'],
    ['in the upper row', '账号信息,,禁用\n用户名,姓名,\na,A,否\nb,B,是'],
    [
      'under a group that is called status',
      'username,Status,\n,Since,Disabled\na,2020,no\nb,2021,yes',
    ],
  ])('finds the status of a header of two rows %s', async (_, content) => {
    expect(await read(content)).toEqual(['a']);
  });

  it('takes a named column or hidden sheet, and users called account and total', async () => {
    expect(await read('Staff no,Login,Account\n1,a,b', { column: 'STAFF NO' })).toEqual(['1']);
    expect(
      await read(workbook({ rows: [['a']] }, { name: 'Old', state: 'hidden', rows: [['b']] }), {
        sheet: ['old'],
      }),
    ).toEqual(['b']);
    expect(await read('a\naccount\ntotal')).toEqual(['a', 'account', 'total']);
    expect(await read('username,name\ntotal,Tom\nsum1,')).toEqual(['total', 'sum1']);
  });

  const rows = [
    ['username', 'status'],
    ['a', 'active'],
    ['b', 'active'],
  ];
  it.each<[string, Content, string | RegExp]>([
    ['an unknown header', 'Who,Mail\na,b', /--column.*"Who", "Mail"/],
    ['emails, which only a review takes', 'Name,Email\nA,a@example.com', '--column'],
    ['two likely headers', 'Login,Account\na,b', /--column.*"Login", "Account"/],
    ['a hidden row', workbook({ rows, rowAttributes: { 3: 'hidden="1"' } }), /Row 3 .*unhide/],
    ['a row of no height', workbook({ rows, rowAttributes: { 2: 'ht="0"' } }), /Row 2 .*unhide/],
    [
      'a hidden status',
      workbook({ rows, columns: '<col min="2" max="2" hidden="1"/>' }),
      /column B.*hidden/,
    ],
    ['a header in another order', 'username,name\na,A\nname,username\nB,b', /Row 3.*second header/],
    [
      'a second list under a heading',
      'username,name\na,A\nLeavers\nusername,name\nb,B',
      /Row 4.*second header/,
    ],
    ['a header that was sorted in', 'a\nusername\nz', /Row 1.*not part of the table/],
    [
      'a second sheet without a header',
      workbook({ rows: [['username'], ['a']] }, { name: 'Branch', rows: [['B', 'b']] }),
      /Row 1 of the sheet "Branch", column B.*--sheet/,
    ],
    [
      'two sheets without a header',
      workbook({ rows: [['a']] }, { name: 'B', rows: [['b']] }),
      '--sheet',
    ],
    ['cells that a comma has shifted', 'name,username\nA,a\nLi, Wei,b', /Row 3, column C.*quotes/],
    ['a name alone', sheet(['姓名', '账号'], ['A', 'a'], ['B']), /Row 3 .*column B.*blank/],
    ['what may be a name', 'Who,username,mail\nA,a\nB,\u200B', /Row 3, column B.*blank/],
    ['a staff number and a team', 'no,name,team,login\n1,A,x,a\n2,,x,', /Row 3, column D.*blank/],
    [
      'a first row without a username, which is no second row of the header',
      'username,name,note\n,B,active\na,A,active',
      /Row 2, column A.*blank/,
    ],
    ["a template's hint", '账号,姓名\n必填,必填\na,A', /Row 2, column A.*hint or example/],
    ['a list of strangers', 'x\ny', 'Nobody in this list'],
  ])('refuses %s', async (_, content, message) => {
    await expect(read(content, {}, ['a', 'b'])).rejects.toThrow(message);
  });

  it.each<[Content, Flags, string]>([
    [sheet(['a']), { sheet: ['Other'] }, 'The sheets are: "List"'],
    ['a', { sheet: ['List'] }, '--sheet needs an .xlsx file'],
    ['a', { encoding: 'klingon' }, '--encoding takes'],
    ['username\na', { inactive: ['status'] }, 'COLUMN=VALUE'],
    ['username\na', { inactive: ['status=x'] }, 'which is no column'],
  ])('refuses a flag that does not fit the file: %#', async (content, flags, message) => {
    await expect(read(content, flags)).rejects.toThrow(message);
  });
});

describe('which text', () => {
  it.each([{}, { encoding: 'gb18030' }])('reads UTF-8 with its mark, given %j', async (flags) => {
    expect(await read(windowsUtf8(TABLE), flags)).toEqual(NAMES);
  });

  it.each(UTF_16)('reads %s with %s only when told', async (encoding, _, encode) => {
    for (const content of [encode(TABLE), encode('username\na')]) {
      await expect(read(content)).rejects.toThrow(/Line 1 .*\.xlsx.*--encoding gb18030.*utf-16le/);
      await expect(read(content, { encoding: 'windows-1252' })).rejects.toThrow('Line 1 is not');
    }
    expect(await read(encode(TABLE), { encoding })).toEqual(NAMES);
  });

  it('refuses UTF-16 in the other byte order', async () => {
    await expect(read(hex('feff0061'), { encoding: 'utf-16le' })).rejects.toThrow('not UTF-16LE');
  });

  it.each([
    ['gb18030', 'c0eeceb0', '李伟'],
    ['windows-1252', '4962e1f1657a', 'Ibáñez'],
    ['windows-1252', '8a696d6f6e', 'Šimon'],
    ['windows-1251', 'c8e2e0ed', 'Иван'],
    ['big5', 'b3afa46aa4e5', '陳大文'],
    ['euc-kr', 'b1e8b9cebcf6', '김민수'],
    ['shift_jis', '93639286', '田中'],
  ])('does not guess %s, and reads it when told', async (encoding, digits, name) => {
    const content = Buffer.concat([Buffer.from('username\n'), hex(`${digits}0a`)]);
    await expect(read(content)).rejects.toThrow(/Line 2 is not UTF-8.*--encoding/);
    expect(await read(content, { encoding })).toEqual([name]);
  });

  it.each([
    '\u200E4019814\u200F',
    '401\u200B98\u00AD14',
    '\u00A04019814\uFEFF',
    '\t4019814',
    "'4019814",
    '"=""4019814"""',
    ' "4019814"',
    '4019814.0',
    '"4019814,00"',
    '"4,019,814"',
  ])('reads %j as 4019814', async (cell) => {
    expect(await read(`name,username\nA,${cell}`)).toEqual(['4019814']);
  });

  it('mends no cell that is a username as it stands', async () => {
    const names = ['2.0', "'t.hooft", 'a\u200Cb'];
    expect(await read(names.join('\n'), {}, names)).toEqual(names);
  });

  const cell = (content: any) => sheet(['username'], [content]);
  it.each<[string, Content, string | RegExp]>([
    ...['1.10101E+17', '4.02E+06', '4E+06', '1.3800138E10'].map(
      (text): [string, string, RegExp] => [text, `username\n${text}`, /Row 2, column A.*rounded/],
    ),
    ['a rounded cell', cell(1.10101199e17), /Row 2.*rounded/],
    ['a date', cell(formatted(45352, 'mmm-yy')), /Row 2.*date/],
    ['an error in CSV', 'username\n#REF!', /Row 2.*#REF!/],
    ['an error pasted as text', cell('#N/A'), /Row 2.*#N\/A/],
    ['an error as the status', 'username,disabled\na,#N/A', /Row 2, column B/],
    ['a formula in CSV', 'username\n=LOWER(B2)', 'no stored value'],
    [
      'a formula with a stand-in result',
      workbook({
        rows: [['username'], [{ xml: '<f>B2</f><v>0</v>' }]],
        settings: '<calcPr fullCalcOnLoad="1"/>',
      }),
      'no stored value',
    ],
    ['two names in a cell', cell('a\nb'), 'several lines'],
    ['a NUL', 'username\na\0', 'Line 2 is not UTF-8 text'],
    ['a row past any spreadsheet', ','.repeat(20_000), 'Row 1 has over'],
    ['a garbled name', 'username\nm\uFFFDller', 'garbled'],
    ['an open quote', 'username,note\n"x\ny",z\na,"b\nc,d', /Row 4, column B.*quote is left open/],
    ['two ditto marks', 'username,team\na,"\nb,x\nc,"\nd,y', /Row 2, column B.*quote is left open/],
    ['UTF-32', hex('fffe00006100000062000000'), '--encoding'],
    ['.xls', hex('d0cf11e0a1b11ae1'), /old .xls.*save it as .xlsx/],
    ['HTML', '\uFEFF\n<html><table><tr><td>username', 'save it as .xlsx'],
    ["Excel 2003's XML", '<?xml version="1.0"?>\n<Workbook>', 'save it as .xlsx'],
    ['an .ods file', Buffer.from(zipSync({ 'content.xml': hex('00') })), 'save it as .xlsx'],
    ['a broken .xlsx', 'PK\x03\x04 and no more', 'save it as .xlsx'],
  ])('refuses %s', async (_, content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  it('minds no error in a column that it does not read', async () => {
    expect(await read('username,note\na,#N/A\nb,5" disk')).toEqual(['a', 'b']);
  });
});

describe('who is active', () => {
  it.each([
    ['Disabled', 'false', 'TRUE'],
    ['disabled', '', '1'],
    ['是否禁用', '否', '是'],
    ['是否离职', 'N', 'Y'],
    ['is_active', '1.0', '0.0'],
    ['accountEnabled', 'True', 'False'],
    ['启用', '是', '否'],
    ['启用状态', '已启用', '已停用'],
    ['*账号状态（必填）', '正常', '冻结'],
    ['员工状态', '试用期', '已离职'],
    ['Employment Status', 'On Leave', 'Terminated'],
    ['status', 'ACTIVE', 'DEPROVISIONED'],
    ['userAccountControl', '66048', '514'],
    ['Status [READ ONLY]', 'Active', 'Suspended'],
    ['状态【只读】', '正常', '停用'],
    ['Block credential', 'False', 'True'],
    ['State', 'active', 'blocked'],
  ])('under %s, %j is and %j is not', async (header, active, inactive) => {
    expect(await read(`username,${header}\na,${active}\nb,${inactive}`)).toEqual(['a']);
  });

  it.each([
    ['status\na,active\nb,seconded', /Row 3, column B.*"seconded"/, 'status=Seconded'],
    ['State\na,active\nb,pending', /Row 3, column B.*"pending"/, 'state=pending'],
    ['状态\na,0\nb,1', /Row 2, column B.*"0"/, '状态=1'],
    ['enabled\na,true\nb,', /Row 3, column B.*a blank/, 'enabled='],
    ['enabled\na,1\nb,-1', /Row 3, column B.*"-1"/, 'enabled=-1'],
    ['状态\na,外派\nb,离职', /Row 2, column B.*"外派"/, '状态=辞退'],
    ['状态,禁用\na,在职,是\nb,离职,否', /Row 2, column C.*"状态" says active/, '状态=离职'],
  ])('refuses %j until --inactive settles it', async (table, message, rule) => {
    await expect(read(`username,${table}`)).rejects.toThrow(
      new RegExp(`${message.source}.*--inactive COLUMN=VALUE`),
    );
    expect(await read(`username,${table}`, { inactive: [rule] })).toEqual(['a']);
  });

  it('adds any other column that --inactive names to the status', async () => {
    const table = 'username,kind,enabled\na,staff,y\nb,temp,y\nc,staff,n';
    expect(await read(table, { inactive: ['Kind=temp'] })).toEqual(['a']);
  });

  it('passes over an empty status column, other states, and the old row of a rehire', async () => {
    expect(await read('username,status,State,婚姻状态\na,,Ohio,已婚')).toEqual(['a']);
    expect(await read('username,State\na,NO\nb,WA\nc,')).toEqual(['a', 'b', 'c']);
    expect(await read('username,状态\na,在职\na,离职')).toEqual(['a']);
  });
});

it('refuses a file past its limits', async () => {
  const path = join(scratchFolder(), 'large');
  writeFileSync(path, '');
  truncateSync(path, 101 * 2 ** 20);
  await expect(readBytes(path)).rejects.toThrow('over 100 MB');
  const book = sheet(['a']);
  // The unpacked size of the first part, in the archive's directory.
  book.writeUInt32LE(201 * 2 ** 20, book.indexOf('PK\x01\x02') + 24);
  await expect(read(book)).rejects.toThrow('over 200 MB');
});

describe('the limit on cells', () => {
  // A row counts up to its last filled cell, and XFD is the last column of all.
  const tall = (rows: number) => range(rows).map(() => ['a']);

  it('holds for the sheets together', async () => {
    const sheets = ['A', 'B'].map((name) => ({ name, rows: tall(700), merges: ['A1:XFD700'] }));
    for (const { rows } of sheets) rows[0]!.push('b');
    await expect(read(workbook(...sheets))).rejects.toThrow(/over 20000000 cells.*--sheet/);
  });

  it('counts a short row as ten', async () => {
    const book = workbook({ rows: tall(10_000), merges: ['XFD1:XFD1217'] });
    await expect(read(book)).rejects.toThrow('over 20000000 cells');
  });

  it('counts the empty cells before a merged range', async () => {
    const book = workbook({ rows: tall(1400), merges: ['XFD1:XFD1400'] });
    await expect(read(book)).rejects.toThrow('over 20000000 cells');
  });
});
