import { Injectable } from '@nestjs/common';
import { hasElapsed } from '../../../platform/common/time.js';
import { Database } from '../../../platform/database/database.js';
import { SharedValue } from '../../../platform/database/shared-value.js';
import type { Concern } from '../concern.js';
import type { News } from './alert-text.js';
import { CALL_TIMEOUT_MS } from './call-url.js';
import { ChatRobot } from './chat.robot.js';
import {
  afterFailing,
  afterShrinking,
  afterTelling,
  newsOf,
  type ToldConcern,
} from './told-concerns.js';

/** Between two messages. DingTalk and WeCom take 20 a minute, and this leaves half of that free. */
const GAP_MS = 6000;

/** How long the others wait for a replica that is posting, before they take it for dead. */
const TURN_MS = CALL_TIMEOUT_MS + 5000;

const FIRST_RETRY_MS = 5000;
const LONGEST_RETRY_MS = 120_000;

/** After a refusal that needs a person, who may mend it on the robot's side without a restart. */
const REFUSED_RETRY_MS = 600_000;

interface Chat {
  told: ToldConcern[];
  /** When the last message was begun, or finished. */
  at: number;
  isPosting: boolean;
}

const CHAT = new SharedValue<Chat>('alerts');
const UNUSED: Chat = { told: [], at: 0, isPosting: false };

/** Tells the chat group of each concern once, whatever the number of replicas and restarts. */
@Injectable()
export class Alerter {
  /** An outage cannot be noted in the database, and may be one replica's alone. So each tells its own. */
  private toldOutage: ToldConcern[] = [];
  private failures = 0;
  private retry = { waitMs: 0, since: 0 };

  constructor(
    private readonly database: Database,
    private readonly robot: ChatRobot,
  ) {}

  async tell(open: readonly Concern[], signal: AbortSignal): Promise<void> {
    if (!this.robot.isConfigured) return;
    const outage = open.filter(({ kind }) => kind === 'database');
    const news = newsOf(this.toldOutage, outage);
    const mayPost = hasElapsed(this.retry.waitMs, this.retry.since);
    if (news) {
      const isTaken = mayPost && (await this.post(news, signal));
      this.toldOutage = (isTaken ? afterTelling : afterFailing)(this.toldOutage, news);
    } else if (mayPost && outage.length === 0) await this.tellInTurn(open, signal);
  }

  /** A kill after the robot has the message, and before that is noted, repeats it. None is lost. */
  private async tellInTurn(open: readonly Concern[], signal: AbortSignal): Promise<void> {
    // Most looks find nothing new, and need not wait for the write lock to learn that.
    const chat = await CHAT.read(this.database.reader);
    if (chat && afterShrinking(chat.told, open)) await this.noteShrinking(open);
    if (!dueIn(chat, open)) return;
    const due = await this.database.write(async (transaction) => {
      const found = dueIn(await CHAT.read(transaction), open);
      if (!found) return undefined;
      const told = afterFailing(found.told, found.news);
      await CHAT.write(transaction, { told, at: Date.now(), isPosting: true });
      return found;
    });
    if (!due) return;
    const isTaken = await this.post(due.news, signal);
    const told = (isTaken ? afterTelling : afterFailing)(due.told, due.news);
    await this.database.write((transaction) =>
      CHAT.write(transaction, { told, at: Date.now(), isPosting: false }),
    );
  }

  private noteShrinking(open: readonly Concern[]): Promise<void> {
    return this.database.write(async (transaction) => {
      const chat = (await CHAT.read(transaction)) ?? UNUSED;
      await CHAT.write(transaction, {
        ...chat,
        told: afterShrinking(chat.told, open) ?? chat.told,
      });
    });
  }

  private async post(news: News, signal: AbortSignal): Promise<boolean> {
    const refusal = await this.robot.post(news, signal);
    if (!refusal) {
      this.failures = 0;
      return true;
    }
    const backoff = Math.min(FIRST_RETRY_MS * 2 ** this.failures++, LONGEST_RETRY_MS);
    const asked = Math.min(refusal.retryAfterMs ?? 0, REFUSED_RETRY_MS);
    const waitMs = refusal.isTemporary ? Math.max(backoff, asked) : REFUSED_RETRY_MS;
    this.retry = { waitMs, since: Date.now() };
    return false;
  }
}

function dueIn(
  { told, at, isPosting }: Chat = UNUSED,
  open: readonly Concern[],
): { told: ToldConcern[]; news: News } | undefined {
  // In either direction, so that a clock that was once far ahead does not silence the alerts.
  if (Math.abs(Date.now() - at) < (isPosting ? TURN_MS : GAP_MS)) return undefined;
  const news = newsOf(told, open);
  return news && { told, news };
}
