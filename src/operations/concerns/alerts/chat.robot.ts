import { Injectable, Logger } from '@nestjs/common';
import { messageOf } from '../../../platform/common/errors.js';
import { inWords, type Message } from '../../../platform/common/messages/message.js';
import type { AlertSettings } from '../../../platform/config/alert.settings.js';
import { Settings } from '../../../platform/config/settings.js';
import { Database } from '../../../platform/database/database.js';
import { SharedValue } from '../../../platform/database/shared-value.js';
import { alertText, type News } from './alert-text.js';
import { callUrl } from './call-url.js';
import { type Refusal, refusalIn } from './robot-answer.js';
import { ROBOT_FORMATS } from './robot-formats.js';

/** Why the robot did not take a message. It never quotes the answer, which may repeat the URL. */
export interface AlertFailure {
  at: string;
  /** The robot's own, such as `310000`, or else such as `HTTP 404` or `ECONNREFUSED`. */
  code: string;
  hint: string;
  codedHint: Message;
}

const LAST_FAILURE = new SharedValue<Omit<AlertFailure, 'hint'> | null>('alert-failure');

/** Posts to the chat group, and remembers whether the last message was taken. */
@Injectable()
export class ChatRobot {
  private readonly logger = new Logger('Alerts');

  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
  ) {}

  get isConfigured(): boolean {
    return this.settings.alerts !== undefined;
  }

  /** Null if the last message was taken, whichever replica or command sent it. */
  async lastFailure(): Promise<AlertFailure | null> {
    const failure = this.isConfigured && (await LAST_FAILURE.read(this.database.reader));
    return failure ? { ...failure, hint: inWords(failure.codedHint) } : null;
  }

  /** Resolves with nothing if the robot took the message. */
  async post(news: News, signal?: AbortSignal): Promise<Refusal | undefined> {
    const { alerts } = this.settings;
    if (!alerts) {
      return { code: 'no robot', hint: { code: 'robotNotSetUp' }, isTemporary: false };
    }
    const text = alertText(news, alerts, this.settings);
    const refusal = await send(alerts, text, signal);
    const failure = refusal && { code: refusal.code, hint: inWords(refusal.hint) };
    if (failure) this.logger.error({ message: 'The chat robot did not take an alert', ...failure });
    const last = failure
      ? { code: refusal.code, codedHint: refusal.hint, at: new Date().toISOString() }
      : null;
    // The database may be what the alert is about.
    await this.database
      .write((transaction) => LAST_FAILURE.write(transaction, last))
      .catch(() => undefined);
    return refusal;
  }
}

async function send(
  settings: AlertSettings,
  text: string,
  signal: AbortSignal | undefined,
): Promise<Refusal | undefined> {
  const { body, query = {} } = ROBOT_FORMATS[settings.format](text, settings.secret);
  const url = new URL(settings.url);
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, String(value));
  const headers = { 'content-type': 'application/json; charset=utf-8' };
  try {
    const request = { method: 'POST', headers, body: JSON.stringify(body), signal };
    return refusalIn(await callUrl(url.href, request), settings.format);
  } catch (error) {
    signal?.throwIfAborted();
    return { code: messageOf(error), hint: { code: 'robotUnreachable' }, isTemporary: true };
  }
}
