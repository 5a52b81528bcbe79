import { createHmac } from 'node:crypto';
import type { Message } from '../../common/messages/message.js';
import type { RobotFormat } from '../../config/alert.settings.js';

interface Format {
  request(text: string, secret: string | undefined): { body: object; query?: object };
  /** The field of the answer that is 0 on success. Without one, the HTTP status decides. */
  codeField?: string;
  /** The codes that mean "not now". Any other needs a person. */
  busyCodes: readonly number[];
  hints: Partial<Record<number, Message>>;
}

export const ROBOT_FORMATS: Record<RobotFormat, Format> = {
  dingtalk: {
    request(content, secret) {
      const body = { msgtype: 'text', text: { content } };
      if (!secret) return { body };
      const timestamp = String(Date.now());
      return { body, query: { timestamp, sign: hmac(secret, `${timestamp}\n${secret}`) } };
    },
    codeField: 'errcode',
    busyCodes: [-1, 130101, 410100],
    hints: { 310000: { code: 'robotWantsOneOfThree' } },
  },
  wecom: {
    request: (content) => ({ body: { msgtype: 'text', text: { content } } }),
    codeField: 'errcode',
    busyCodes: [-1, 45009],
    hints: {},
  },
  feishu: {
    request(text, secret) {
      const body = { msg_type: 'text', content: { text } };
      if (!secret) return { body };
      const timestamp = String(Math.floor(Date.now() / 1000));
      // The time and the secret are the key, and the message is empty.
      return { body: { ...body, timestamp, sign: hmac(`${timestamp}\n${secret}`, '') } };
    },
    codeField: 'code',
    busyCodes: [11232],
    hints: {
      19021: { code: 'robotWantsSignature' },
      19022: { code: 'robotWantsAddress' },
      19024: { code: 'robotWantsKeyword' },
    },
  },
  slack: {
    request: (text) => ({ body: { text: text.replaceAll('&', '&amp;') } }),
    busyCodes: [],
    hints: {},
  },
};

function hmac(key: string, message: string): string {
  return createHmac('sha256', key).update(message).digest('base64');
}
