import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jest } from '@jest/globals';
import { ROBOT_FORMATS } from '../../../src/operations/concerns/alerts/robot-formats.js';
import { settingsFromOptions } from '../../../src/platform/config/options.js';
import { Settings } from '../../../src/platform/config/settings.js';
import { afterTest, scratchFolder } from '../../support/cleanup.js';
import { sql } from '../../support/database.js';
import { operate } from '../../support/deliveries.js';
import { startMock } from '../../support/http.js';
import { range } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';
import { CREDENTIAL, FORMATS, RULES, startRobot } from './robot.js';
import { movableClock, quietHandler, startWatched } from './support.js';

const alertsOf = (options: object) =>
  settingsFromOptions(Settings, { token: 't', signatureKey: 'k', ...options }).alerts;

const send = ({ databaseUrl }, env: Record<string, string>) =>
  warmCli(['status', '--send'], { env: { DATABASE_URL: databaseUrl, ...env } });

it('signs as the vectors say', () => {
  const now = jest.spyOn(Date, 'now');
  afterTest(() => now.mockRestore());
  now.mockReturnValue(100_000);
  expect(ROBOT_FORMATS.feishu('', 'demo').body).toMatchObject({
    timestamp: '100',
    sign: 'jquNHnVOwmDRfw+vqTIrY5dooJAgi5EcRtLsQE4wfXg=',
  });
  now.mockReturnValue(1_700_000_000_000);
  expect(ROBOT_FORMATS.dingtalk('', 'SECdemo').query).toEqual({
    timestamp: '1700000000000',
    sign: 'lOvVf9TQCVugV68mGbSZCg0gzOl1SVjxWi1MyVZCUuA=',
  });
});

// Only the settings are read: nothing connects to these hosts.
it.each([
  ['OAPI.dingtalk.com', 'dingtalk'],
  ['oapi.dingtalk.io', 'dingtalk'],
  ['qyapi.weixin.qq.com', 'wecom'],
  ['open.feishu.cn', 'feishu'],
  ['open.larksuite.com', 'feishu'],
  ['hooks.slack.com', 'slack'],
  ['chat.example.com', 'slack'],
])('takes %s for %s', (host, format) => {
  expect(alertsOf({ alertUrl: `https://${host}/x` })?.format).toBe(format);
});

it.each([
  [{ alertUrl: CREDENTIAL }, 'must be an http'],
  [{ heartbeatUrl: CREDENTIAL }, 'must be an http'],
  [{ alertSecret: CREDENTIAL }, 'is required with ONEACCESS_ALERT_SECRET'],
  [{ alertUrl: 'http://127.0.0.1/', alertSecret: CREDENTIAL }, 'but the format is slack'],
  [{ alertFormat: 'teams' }, 'one of dingtalk, wecom, feishu, slack'],
  [{ alertLanguage: 'fr' }, 'one of en, zh'],
  [{ alertTitle: 'x'.repeat(101) }, '100 characters'],
])('refuses %j at start', (options, message) => {
  expect(() => alertsOf(options)).toThrow(message);
  expect(() => alertsOf(options)).not.toThrow(CREDENTIAL);
});

describe.each(FORMATS)('%s', (format) => {
  const rules = RULES[format];
  const demands = rules.sign ? { secret: 'SEC密+/=', keyword: '生产 R&D' } : {};
  const alertTitle = '生产 R&D';
  const codeOf = (code: number) => (format === 'slack' ? `HTTP ${code}` : String(code));

  it('takes a message about many handlers with awkward names, in either language', async () => {
    const robot = await startRobot(format, demands);
    const names = range(12).map(
      (n) => `<!here> <at id=all> @all https://x.example/ & ${'名'.repeat(40)}${n}`,
    );
    const receiver = await startWatched({
      handlers: names.map(quietHandler),
      ...robot.options,
      alertTitle,
      alertLanguage: 'zh',
    });
    for (const name of names) await operate(receiver, name, 'pause');
    await receiver.look();
    expect((await send(receiver, { ...robot.env, ONEACCESS_ALERT_TITLE: alertTitle })).status).toBe(
      2,
    );

    expect(robot.messages).toEqual([
      expect.stringContaining('已暂停'),
      expect.stringContaining('is paused'),
    ]);
    for (const text of robot.messages) {
      expect(text).toMatch(format === 'slack' ? /^生产 R&amp;D\n/ : /^生产 R&D\n/);
      expect(text).not.toMatch(/[<>@]|https:|x\.example/);
      const [shown, more] = [
        text.match(/handler-paused/g)!.length,
        Number(/\d+(?=.*$)/.exec(text)),
      ];
      expect(shown + more).toBe(12);
    }
  });

  it('is tried again soon when busy and late when it refuses, which shows with its code', async () => {
    const robot = await startRobot(format, demands);
    const advance = movableClock();
    const receiver = await startWatched({
      handlers: [quietHandler('a')],
      ...robot.options,
      alertTitle,
    });
    const callsAfter = async (milliseconds: number) => {
      advance(milliseconds);
      await receiver.look();
      return robot.calls.length;
    };
    await operate(receiver, 'a', 'pause');
    robot.refuseWith = rules.busy;
    expect(await callsAfter(0)).toBe(1);
    robot.refuseWith = rules.url;
    expect(await callsAfter(7000)).toBe(2);
    expect(await callsAfter(300_000)).toBe(2);

    const code = codeOf(rules.url);
    const [{ body }, metrics] = [await receiver.api('/overview'), await receiver.metrics()];
    expect(body.alertFailure).toMatchObject({ code, hint: expect.stringContaining('ALERT_URL') });
    expect(metrics).toContain(`oneaccess_alert_failed{code="${code}"} 1`);
    expect(receiver.logs).toContainEqual(expect.objectContaining({ level: 'error', code }));
    const notes = await sql(receiver.databaseUrl, 'SELECT * FROM oneaccess_notes');
    expect(JSON.stringify([body, metrics, receiver.logs, notes])).not.toContain(CREDENTIAL);

    robot.refuseWith = 0;
    expect(await callsAfter(300_000)).toBe(3);
    expect(robot.messages).toHaveLength(1);
    expect((await receiver.api('/overview')).body.alertFailure).toBeNull();
    expect(await receiver.metrics()).not.toContain('oneaccess_alert_failed{');
  });

  if (!rules.sign) return;

  it('names a wrong secret and a missing keyword to `status --send`', async () => {
    const [robot, receiver] = [await startRobot(format, demands), await startWatched()];
    expect(await send(receiver, { ...robot.env, ONEACCESS_ALERT_SECRET: 'wrong' })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(`${rules.sign}.*ONEACCESS_ALERT_SECRET`),
    });
    expect(await send(receiver, robot.env)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(`${rules.word}.*ONEACCESS_ALERT_TITLE`),
    });
  });
});

describe('status --send', () => {
  it('says that all is well, to a URL from a file', async () => {
    const [robot, receiver] = [await startRobot('slack'), await startWatched()];
    const ONEACCESS_ALERT_URL_FILE = join(scratchFolder(), 'url');
    writeFileSync(ONEACCESS_ALERT_URL_FILE, `${robot.options.alertUrl}\n`);
    expect((await send(receiver, { ONEACCESS_ALERT_URL_FILE })).status).toBe(0);
    expect(robot.messages).toEqual(['OneAccess receiver\n\nNothing needs a person.']);
  });

  it('exits with 1 without a robot, on a redirect, and on an answer that is not a robot’s', async () => {
    const [robot, receiver] = [await startRobot('wecom'), await startWatched()];
    const location = robot.options.alertUrl;
    const cases = {
      'Set ONEACCESS_ALERT_URL': '',
      'HTTP 307': await startMock((_, __, response) => response.writeHead(307, { location }).end()),
      'HTTP 200': await startMock((_, __, response) => response.end('<html>Sign in')),
      ECONNRESET: await startMock((_, { socket }) => socket.destroy()),
    };
    for (const [cause, origin] of Object.entries(cases)) {
      const ONEACCESS_ALERT_URL = origin && `${origin}/${CREDENTIAL}`;
      const { status, stderr } = await send(receiver, { ...robot.env, ONEACCESS_ALERT_URL });
      expect([status, stderr]).toEqual([1, expect.stringContaining(cause)]);
      expect(stderr).not.toContain(CREDENTIAL);
    }
    expect(robot.calls).toEqual([]);
  });

  it.each<[string, object, number, string]>([
    ['', { errcode: 310000 }, 200, '310000.*ONEACCESS_ALERT_SECRET'],
    ['', { errcode: '93000' }, 200, '93000.*ONEACCESS_ALERT_URL'],
    ['', { code: 19002 }, 200, '19002.*ONEACCESS_ALERT_FORMAT'],
    ['', { code: 11232 }, 200, '11232.*busy'],
    ['wecom', { code: 19024 }, 200, '19024.*ONEACCESS_ALERT_TITLE'],
    ['dingtalk', { errcode: 660026 }, 200, '660026.*busy'],
    ['feishu', { code: 9499, msg: 'too many request' }, 400, '9499.*busy'],
    ['feishu', { code: 9499, msg: 'Bad Request' }, 400, '9499.*ONEACCESS_ALERT_FORMAT'],
    ['feishu', { code: 10002 }, 200, '10002'],
    ['', { errcode: 0 }, 502, 'HTTP 502'],
    ['', { code: 200 }, 200, 'took the message'],
    ['', { code: 1, msg: 'ok' }, 200, 'took the message'],
    ['', { errcode: 200 }, 200, 'took the message'],
    ['dingtalk', { errcode: '0' }, 200, 'took the message'],
    ['feishu', { StatusCode: 0 }, 200, 'took the message'],
  ])('in the format %j, reads %j under HTTP %d as %s', async (format, answer, httpStatus, said) => {
    const relay = await startMock((_, __, response) =>
      response.writeHead(httpStatus).end(JSON.stringify(answer)),
    );
    const env = { ONEACCESS_ALERT_URL: relay, ONEACCESS_ALERT_FORMAT: format };
    expect(await send(await startWatched(), env)).toMatchObject({
      status: said === 'took the message' ? 0 : 1,
      stderr: expect.stringMatching(said),
    });
  });

  it('names a proxy that it cannot speak to, and sends it nothing', async () => {
    const [robot, receiver] = [await startRobot('slack'), await startWatched()];
    const ALL_PROXY = `socks5://me:${CREDENTIAL}@${new URL(robot.options.alertUrl).host}`;
    const { status, stderr } = await send(receiver, { ...robot.env, ALL_PROXY });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/ALL_PROXY.*socks5.*NO_PROXY/)]);
    expect(stderr).not.toContain(CREDENTIAL);
    expect(robot.calls).toEqual([]);
  });

  it('goes through the proxy', async () => {
    const [robot, receiver] = [await startRobot('slack'), await startWatched()];
    const proxied: unknown[] = [];
    const HTTP_PROXY = await startMock(
      (_, { url }, response) => (proxied.push(url), response.end()),
    );
    await send(receiver, { ...robot.env, HTTP_PROXY });
    await send(receiver, { ...robot.env, HTTP_PROXY, NO_PROXY: '127.0.0.0/8' });
    expect([proxied, robot.messages.length]).toEqual([[robot.options.alertUrl], 1]);
  });
});
