import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { handlerContext, organizationEvent, userEvent } from 'oneaccess-receiver/testing';
import { defineHandler } from '../../../src/index.js';
import { drained, handlerFile } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { cli, ENV, startService } from '../../support/service.js';
import { eventually } from '../../support/wait.js';

const [IN, OUT, MOVED] = ['USER_ACTIVATED', 'USER_DEACTIVATED', 'USER_MOVED'] as const;
const A = { id: 'a', username: 'a' };

const STORY: [string, object, string[], string[]?][] = [
  [
    'UPDATE_USER',
    { ...A, organizationId: 'x', level: 1, skills: ['Go'] },
    [IN],
    ['level', 'skills'],
  ],
  ['UPDATE_USER', { ...A, name: 'A', level: 2, skills: ['Go'] }, [], ['level']],
  ['UPDATE_USER', { ...A, organizationIds: ['x', 'y'] }, [MOVED]],
  ['CREATE_USER', { ...A, disabled: true, organizationIds: ['y'] }, [OUT, MOVED]],
  ['UPDATE_USER', { ...A, disabled: true }, []],
  ['CREATE_USER', { ...A, disabled: false }, [IN]],
  ['DELETE_USER', A, [OUT], ['level', 'skills']],
  ['UPDATE_USER', { id: 'b', username: 'b', disabled: true }, [OUT]],
  ['DELETE_USER', { id: 'b' }, []],
  ['DELETE_USER', { id: 'c' }, [OUT]],
  ['CREATE_USER', { username: 'd', disabled: true }, []],
  ['UPDATE_ORGANIZATION', { id: 'x', name: 'X', disabled: true }, []],
  ['DELETE_ORGANIZATION', { id: 'y' }, []],
];

it('gives each event its transitions, and a handler of either phase the matching ones once', async () => {
  const seen = { before: [] as unknown[], after: [] as unknown[] };
  const receiver = await startReceiver({
    handlers: [
      defineHandler({ name: 'a', on: [OUT, MOVED], handle: ({ id }) => seen.after.push(id) }),
      defineHandler({
        name: 'b',
        on: [OUT, MOVED],
        phase: 'before-commit',
        handle: ({ id }) => seen.before.push(id),
      }),
    ],
  });
  for (const [type, message] of STORY) await receiver.accept(type, message);
  const events = await receiver.list('/events');
  expect(events).toMatchObject(
    STORY.map(([type, , transitions, changedAttributes = []]) => ({
      type,
      transitions,
      changedAttributes,
      source: 'callback',
    })),
  );
  await drained(receiver);
  const wanted = [2, 3, 6, 7, 9].map((index) => events[index].id);
  expect(seen).toEqual({ before: wanted, after: wanted });

  for (const event of events.filter(({ type, previous }) => previous && type.endsWith('USER'))) {
    const { changed, changedAttributes, transitions, subjectId } = event;
    const built = userEvent(event);
    expect(built).toMatchObject({ changed, changedAttributes, transitions, subjectId });
    expect(Object.keys(built).sort()).toEqual(Object.keys(event).sort());
  }
});

describe('/testing', () => {
  it('fills in what a test leaves out', () => {
    const previous = { username: 'li.wei', organizationId: 'x' };
    expect(userEvent({ previous, record: { organizationId: 'y' } })).toMatchObject({
      type: 'UPDATE_USER',
      record: { username: 'li.wei', organizationIds: ['y'] },
      transitions: [MOVED],
    });
    expect(userEvent({ record: previous })).toMatchObject({
      type: 'CREATE_USER',
      payload: previous,
      transitions: [IN],
    });
    expect(userEvent({ previous: null, record: null }).transitions).toEqual([OUT]);
    expect(organizationEvent({ previous: { name: 'X' }, record: null })).toMatchObject({
      type: 'DELETE_ORGANIZATION',
      transitions: [],
    });
  });

  it('lets a test call a handler', () => {
    const { handle } = defineHandler({
      name: 'a',
      on: IN,
      phase: 'before-commit',
      handle: ({ record }, { reject, logger }) => (
        logger.log('x'),
        record.email ?? reject('400', 'No email')
      ),
    });
    expect(handle(userEvent({ record: { email: 'e' } }), handlerContext())).toBe('e');
    expect(() => handle(userEvent({ record: {} }), handlerContext())).toThrow('No email');
  });

  it('lets a test give a handler its directory, and says so when it gave none', async () => {
    const { handle } = defineHandler({
      name: 'a',
      on: IN,
      handle: async (_, { directory }) => directory.ancestors('sales'),
    });
    const event = userEvent({ record: {} });
    const context = handlerContext({ directory: { ancestors: async () => [] } });
    await expect(handle(event, context)).resolves.toEqual([]);
    await expect(handle(event, handlerContext())).rejects.toThrow('handlerContext({ directory })');
  });

  it('loads no package', () => {
    const visit = (file: string): string[] =>
      [...readFileSync(file, 'utf8').matchAll(/from '([^']+)'/g)].flatMap(([, name]) =>
        name!.startsWith('.') ? visit(join(file, '..', name!)) : [name!],
      );
    expect(new Set(visit('dist/src/testing/index.js'))).toEqual(
      new Set(['node:buffer', 'node:crypto', 'node:util']),
    );
  });
});

it("runs the manual's recipes", async () => {
  const [, recipes] = /```js\n([^]*?)```/.exec(readFileSync('docs/handlers.md', 'utf8'))!;
  const badges = `const badges = new Proxy({}, { get: (_, verb) => (id) => console.log('did', verb, id) });`;
  const ONEACCESS_HANDLERS = handlerFile(recipes!.replace(/^import .*/m, badges));
  const service = await startService({ ONEACCESS_HANDLERS });
  for (const [type, message] of STORY.slice(0, 7)) await service.accept(type, message);
  await eventually(() =>
    expect(service.output.stdout.match(/(?<=^did )\w+ a$/gm)).toEqual([
      'issue a',
      'revoke a',
      'issue a',
      'revoke a',
    ]),
  );
});

describe('a handler file', () => {
  const LIST = `[{ name: 'typed', on: '*', handle() {} }]`;
  const loads = async (ONEACCESS_HANDLERS: string) =>
    expect(
      (await (await startService({ ONEACCESS_HANDLERS })).api('/handlers')).body.items,
    ).toMatchObject([{ name: 'typed' }]);

  it('may be compiled to CommonJS', () =>
    loads(
      handlerFile(
        `Object.defineProperty(exports, '__esModule', { value: true }); exports.default = ${LIST};`,
        'h.cjs',
      ),
    ));

  it('may be TypeScript where Node takes that, and is told what to do elsewhere', async () => {
    const ONEACCESS_HANDLERS = handlerFile(
      `const list: object[] = ${LIST}; export default list;`,
      'h.ts',
    );
    if (process.features.typescript) return loads(ONEACCESS_HANDLERS);
    const { stderr } = await cli(['serve'], { env: { ...ENV, ONEACCESS_HANDLERS } });
    expect(stderr).toContain('Compile it to JavaScript');
  });
});
