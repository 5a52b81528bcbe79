import { createHmac } from 'node:crypto';
import type { RobotFormat } from '../../../platform/config/alert.settings.js';

type Format = (text: string, secret: string | undefined) => { body: object; query?: object };

export const ROBOT_FORMATS: Record<RobotFormat, Format> = {
  dingtalk(content, secret) {
    const body = { msgtype: 'text', text: { content } };
    if (!secret) return { body };
    const timestamp = String(Date.now());
    return { body, query: { timestamp, sign: hmac(secret, `${timestamp}\n${secret}`) } };
  },
  wecom: (content) => ({ body: { msgtype: 'text', text: { content } } }),
  feishu(text, secret) {
    const body = { msg_type: 'text', content: { text } };
    if (!secret) return { body };
    const timestamp = String(Math.floor(Date.now() / 1000));
    // The time and the secret are the key, and the message is empty.
    return { body: { ...body, timestamp, sign: hmac(`${timestamp}\n${secret}`, '') } };
  },
  slack: (text) => ({ body: { text: text.replaceAll('&', '&amp;') } }),
};

function hmac(key: string, message: string): string {
  return createHmac('sha256', key).update(message).digest('base64');
}
