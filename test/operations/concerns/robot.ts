import { createHmac } from 'node:crypto';
import { startMock } from '../../support/http.js';

export const FORMATS = ['dingtalk', 'wecom', 'feishu', 'slack'] as const;

export type Format = (typeof FORMATS)[number];

export const CREDENTIAL = 'c0ffee-credential';

const PATHS = {
  dingtalk: `/robot/send?access_token=${CREDENTIAL}`,
  wecom: `/cgi-bin/webhook/send?key=${CREDENTIAL}`,
  feishu: `/open-apis/bot/v2/hook/${CREDENTIAL}`,
  slack: `/services/${CREDENTIAL}`,
};

/** What each vendor documents. Slack's codes are HTTP statuses. */
export const RULES = {
  dingtalk: { perMinute: 20, bytes: 20_000, busy: 410100, url: 300001, sign: 310000, word: 310000 },
  wecom: { perMinute: 20, bytes: 2048, busy: 45009, url: 93000, sign: 0, word: 0 },
  feishu: { perMinute: 100, bytes: 20_000, busy: 11232, url: 19001, sign: 19021, word: 19024 },
  slack: { perMinute: 60, bytes: 40_000, busy: 429, url: 404, sign: 0, word: 0 },
};

const hmac = (key: string, text: string) => createHmac('sha256', key).update(text).digest('base64');

const isFresh = (milliseconds: number) => Math.abs(Date.now() - milliseconds) < 3_600_000;

/** A stand-in for a chat robot, on loopback. Like the real ones, three of them refuse under HTTP 200. */
export async function startRobot(format: Format, { secret = '', keyword = '' } = {}) {
  const rules = RULES[format];
  const robot = { messages: [] as string[], calls: [] as number[], refuseWith: 0 };

  function isSigned(body: any, query: URLSearchParams) {
    const { timestamp, sign } = format === 'feishu' ? body : Object.fromEntries(query);
    const joined = `${timestamp}\n${secret}`;
    return format === 'feishu'
      ? typeof timestamp === 'string' && isFresh(+timestamp * 1000) && sign === hmac(joined, '')
      : isFresh(+timestamp) && sign === hmac(secret, joined);
  }

  function textOf(body: any): unknown {
    if (format === 'slack') return body.text;
    if (format === 'feishu') return body.msg_type === 'text' && body.content.text;
    return body.msgtype === 'text' && body.text.content;
  }

  function take(body: any, url: string): number {
    robot.calls.push(Date.now());
    const text = textOf(body);
    if (robot.refuseWith) return robot.refuseWith;
    if (!url.startsWith(PATHS[format])) return rules.url;
    if (robot.calls.filter((at) => at > Date.now() - 60_000).length > rules.perMinute)
      return rules.busy;
    if (secret && !isSigned(body, new URL(url, origin).searchParams)) return rules.sign;
    if (typeof text !== 'string' || Buffer.byteLength(text) > rules.bytes) return 400;
    if (!text.includes(keyword)) return rules.word;
    robot.messages.push(text);
    return 0;
  }

  const origin = await startMock((body, { url, method, headers }, response) => {
    const isJson = method === 'POST' && headers['content-type']?.startsWith('application/json');
    const code = isJson ? take(JSON.parse(body), url!) : 400;
    // It repeats the URL, as an error page may.
    if (format === 'slack') response.writeHead(code || 200).end(code ? url : 'ok');
    else
      response.end(
        JSON.stringify(format === 'feishu' ? { code, msg: url } : { errcode: code, errmsg: url }),
      );
  });
  const alertUrl = origin + PATHS[format];
  return Object.assign(robot, {
    options: { alertUrl, alertFormat: format, alertSecret: secret },
    env: {
      ONEACCESS_ALERT_URL: alertUrl,
      ONEACCESS_ALERT_FORMAT: format,
      ONEACCESS_ALERT_SECRET: secret,
    },
  });
}
