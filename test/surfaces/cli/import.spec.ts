import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { scratchFolder } from '../../support/cleanup.js';
import { countRows, scratchDatabase } from '../../support/database.js';
import { windowsUtf8 } from '../../support/encodings.js';
import { startReceiver } from '../../support/receiver.js';
import { ENV, launch } from '../../support/service.js';
import { eventually, range } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';
import { savedFile, workbook } from '../../support/workbook.js';

async function load(
  DATABASE_URL: string,
  records: string,
  input: string | Buffer,
  ...flags: string[]
) {
  const result = await warmCli(['import', records, '-', '--json', ...flags], {
    env: { DATABASE_URL },
    input,
  });
  return { ...result, ...(result.stdout && JSON.parse(result.stdout)) };
}

it('keeps the ids of a table, and runs no handlers', async () => {
  const refuse = () => Promise.reject(new Error('called'));
  const { databaseUrl, list, accept } = await startReceiver({
    handlers: [{ name: 'a', on: '*', handle: refuse }],
  });
  const table = windowsUtf8(
    'Staff\n\nID; UserName ;first_name;Disabled;OrganizationIds;工号;PASSWORD\n7; li.wei ;伟;FALSE;a, b;000417;hush\n',
  );
  expect(await load(databaseUrl, 'users', table, '--dry-run')).toMatchObject({
    status: 0,
    imported: 1,
  });
  expect(await list('/users')).toEqual([]);
  expect(await load(databaseUrl, 'users', table)).toMatchObject({
    status: 0,
    imported: 1,
    stderr: expect.stringMatching(
      /^Read text: username in column B .* 1 active, 0 inactive, 1 left out \(row 1\).\nNot stored.*"PASSWORD".\nImported 1 of 1\n$/,
    ),
  });
  const [event] = await list('/events');
  expect(event).toMatchObject({
    source: 'import',
    record: {
      id: '7',
      username: 'li.wei',
      firstName: '伟',
      disabled: false,
      organizationIds: ['a', 'b'],
    },
  });
  expect([event.record.attributes, await list('/deliveries')]).toEqual([{ 工号: '000417' }, []]);
  expect(JSON.stringify(event)).not.toContain('hush');
  // No callback is older than an import.
  expect(
    await accept('CREATE_USER', { username: 'li.wei' }, { timestamp: Date.now() - 60_000 }),
  ).toBe('7');
});

it.each([
  ['users', 'id,username,是否禁用\na,a,是\nb,b,否\nc,c,'],
  ['users', 'id,username,Disabled\na,a,Yes\nb,b,NO\nc,c,0'],
  ['organizations', 'id,name,禁用\na,a,TRUE\nb,b,否\nc,c,false'],
])('keeps disabled %s disabled, in the words that reconcile reads: %j', async (records, table) => {
  const { databaseUrl, list } = await startReceiver();
  expect(await load(databaseUrl, records, table)).toMatchObject({ status: 0, imported: 3 });
  expect(await list(`/${records}`)).toMatchObject([
    { id: 'a', disabled: true },
    { id: 'b', disabled: false },
    { id: 'c', disabled: false },
  ]);
});

it('takes its flags, and names the sheet of a row at fault', async () => {
  const { databaseUrl, list } = await startReceiver();
  const header = ['id', '账号', '类别'];
  const book = (id: string) =>
    workbook(
      { name: 'A', rows: [header, ['1', 'a', '外包']] },
      { name: 'B', rows: [header, [id, 'b']] },
    );
  const flags = ['--sheet', 'A', '--sheet', 'B', '--inactive', '类别=外包'];
  expect(await load(databaseUrl, 'users', book('1'), ...flags)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(
      'Row 2 of the sheet "B": id is the same as in row 2 of the sheet "A"',
    ),
  });
  await load(databaseUrl, 'users', book('2'), ...flags);
  expect(await list('/users')).toMatchObject([
    { username: 'a', disabled: true },
    { username: 'b', disabled: false },
  ]);
});

it('overwrites nothing, revives nobody, and has no second effect', async () => {
  const { databaseUrl, list, accept } = await startReceiver();
  await accept('UPDATE_USER', { id: 'a', username: 'a', name: 'Newer' });
  await accept('DELETE_USER', { id: 'b' });
  const table = 'id,username,name\na,a,Old\nb,b,Old\nc,c,Old';
  expect(await load(databaseUrl, 'users', table)).toMatchObject({ imported: 1, skipped: 2 });
  expect(await load(databaseUrl, 'users', table)).toMatchObject({
    status: 0,
    imported: 0,
    skipped: 3,
  });
  expect(await list('/users')).toMatchObject([{ id: 'a', name: 'Newer' }, { id: 'c' }]);
  expect(await list('/events')).toHaveLength(3);
});

it('names each faulty row, and imports nothing', async () => {
  const { databaseUrl, list, accept } = await startReceiver();
  await accept('UPDATE_ORGANIZATION', { id: 'old', code: 'TAKEN', name: 'Old', parentId: 'loop' });
  const rows = {
    'a,A,Fine,,': '',
    ',B,B,,': 'id is required',
    'c,C,,,': 'name is required',
    'a,D,D,,': 'id is the same as in row 2',
    'e,A,E,,': 'code is the same as in row 2',
    'f,TAKEN,F,,': 'whose id is old',
    'loop,G,G,old,': 'cycle',
    'h,H,H,,maybe': 'whether "maybe" means active',
    'i,I,I,,,more': 'under no header',
    '1.1E+17,J,J,,': 'rounded',
  };
  const { status, faults, stderr } = await load(
    databaseUrl,
    'organizations',
    ['id,code,name,parentId,disabled', ...Object.keys(rows)].join('\n'),
  );
  expect([status, faults]).toEqual([
    1,
    Object.values(rows).flatMap((message, index) =>
      message ? { line: index + 2, message: expect.stringContaining(message) } : [],
    ),
  ]);
  expect(stderr).toContain('Row 3: id is required');
  expect(await list('/organizations')).toHaveLength(1);
  expect((await load(databaseUrl, 'users', 'login,mail\na,b')).stderr).toMatch(
    /id and username.*"login"/,
  );
  expect((await load(databaseUrl, 'users', '{"id":1,"username":"a"}\n{')).faults).toMatchObject([
    { line: 2 },
  ]);
});

it('goes on where kill -9 stopped it, while callbacks are taken', async () => {
  const { databaseUrl, accept } = await startReceiver();
  const input = range(4000)
    .map((n) => `{"id":${n},"username":"u${n}"}`)
    .join('\n');
  const first = launch(['import', 'users', '-'], { env: { DATABASE_URL: databaseUrl }, input });
  await eventually(() => expect(first.output.stderr).toContain('Imported'));
  await accept('CREATE_USER', { username: 'meanwhile' });
  await first.kill('SIGKILL');
  const { imported, skipped } = await load(databaseUrl, 'users', input);
  expect([imported + skipped, skipped > 0]).toEqual([4000, true]);
  expect(await countRows(databaseUrl, 'oneaccess_events')).toBe(4001);
});

it.each([
  ['jsonl'],
  ['csv'],
  ['xlsx'],
  ['csv', '--attributes', 'level,Email,skills,禁用'],
  ['xlsx', '--attributes', 'level,__proto__'],
])('gives the same records from an export as %s %s', async (format, ...flags) => {
  const source = await startReceiver({
    databaseUrl: `sqlite:${join(scratchFolder(), 'source.db')}`,
  });
  await source.accept('UPDATE_ORGANIZATION', {
    id: 'a',
    name: 'R&D <研发>',
    parentId: 'b',
    disabled: true,
  });
  await source.accept('UPDATE_ORGANIZATION', { id: 'b', name: '=HQ', code: '001' });
  const odd = {
    name: ' 李 "伟",\r\n\u0001_x0041_😊 ',
    mobile: '+86',
    level: 3,
    Email: 'x;y',
    skills: ['Go'],
    禁用: '是',
    createdAt: 'theirs',
  };
  await source.accept('CREATE_USER', { username: '000417', organizationIds: ['b', 'a'], ...odd });
  await source.accept('CREATE_USER', { username: '110101199001011234', disabled: true });

  const DATABASE_URL = await scratchDatabase();
  for (const records of ['users', 'organizations']) {
    const file = join(scratchFolder(), 'export');
    await warmCli(['export', records, '--format', format!, ...flags, '--output', file], {
      env: { DATABASE_URL: source.databaseUrl },
    });
    expect(await warmCli(['import', records, file], { env: { DATABASE_URL } })).toMatchObject({
      status: 0,
    });
    if (format !== 'xlsx') continue;
    const sheet = Buffer.from(
      unzipSync(readFileSync(file))['xl/worksheets/sheet1.xml']!,
    ).toString();
    expect(
      new Set(sheet.match(/<c [^>]*[^/]>/g)!.map((cell) => /t="(\w+)"/.exec(cell)?.[1])),
    ).toEqual(new Set(['inlineStr']));
  }
  const copy = await startReceiver({ databaseUrl: DATABASE_URL });
  for (const path of ['/users', '/organizations'])
    expect(await copy.list(path)).toEqual(await source.list(path));
});

it('gives attributes their own columns, and send points an export to import', async () => {
  const { databaseUrl, accept } = await startReceiver();
  await accept('CREATE_USER', { username: 'a', 工号: '007', Name: 'x' });
  const env = { ...ENV, DATABASE_URL: databaseUrl };
  const table = await warmCli(
    ['export', 'users', '--format', 'csv', '--attributes', '工号, Name,toString'],
    { env },
  );
  expect(table.stdout).toMatch(/updatedAt,工号,attribute.Name,toString\r\n.*Z,007,x,\r\n$/);
  const { stdout: input } = await warmCli(['export', 'users'], { env });
  expect(await warmCli(['send', 'UPDATE_USER', '--file', '-'], { env, input })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('import users'),
  });
});

it("refuses a template's rows of hints and examples, and stores nobody", async () => {
  const { databaseUrl, list } = await startReceiver();
  const message = expect.stringMatching(/hint or example.*Delete/);
  expect(await load(databaseUrl, 'users', savedFile('import-template.csv'))).toMatchObject({
    status: 1,
    faults: [
      { line: 2, message },
      { line: 3, message },
    ],
  });
  expect(await list('/users')).toEqual([]);
});
