import * as parse from './parsers.js';
import type { SettingsReader } from './settings.reader.js';

const robotFormat = parse.oneOf('dingtalk', 'wecom', 'feishu', 'slack');

export type RobotFormat = ReturnType<typeof robotFormat>;

export interface AlertSettings {
  url: string;
  secret: string | undefined;
  format: RobotFormat;
  title: string;
  language: 'en' | 'zh';
}

const FORMATS_BY_HOST = new Map<string, RobotFormat>([
  ['oapi.dingtalk.com', 'dingtalk'],
  ['oapi.dingtalk.io', 'dingtalk'],
  ['qyapi.weixin.qq.com', 'wecom'],
  ['open.feishu.cn', 'feishu'],
  ['open.larksuite.com', 'feishu'],
]);

const MAX_TITLE_LENGTH = 100;

/** Undefined if there is no robot. */
export function readAlerts(reader: SettingsReader): AlertSettings | undefined {
  const url = reader.optional('ONEACCESS_ALERT_URL', parse.httpUrl);
  const secret = reader.optional('ONEACCESS_ALERT_SECRET', parse.text);
  const chosen = reader.optional('ONEACCESS_ALERT_FORMAT', robotFormat);
  const language = reader.withDefault('ONEACCESS_ALERT_LANGUAGE', parse.oneOf('en', 'zh'), 'en');
  const title = reader.withDefault('ONEACCESS_ALERT_TITLE', parse.text, 'OneAccess receiver');
  if (title.length > MAX_TITLE_LENGTH) {
    reader.fault('ONEACCESS_ALERT_TITLE', `must be ${MAX_TITLE_LENGTH} characters at most.`);
  }
  if (!url) {
    if (secret) reader.fault('ONEACCESS_ALERT_URL', 'is required with ONEACCESS_ALERT_SECRET.');
    return undefined;
  }
  const format = chosen ?? FORMATS_BY_HOST.get(new URL(url).hostname) ?? 'slack';
  if (secret && format !== 'dingtalk' && format !== 'feishu') {
    reader.fault(
      'ONEACCESS_ALERT_SECRET',
      `is for dingtalk and feishu, but the format is ${format}. Remove it, or set ONEACCESS_ALERT_FORMAT.`,
    );
  }
  return { url, secret, format, title, language };
}
