import { Injectable } from '@nestjs/common';
import { codedMessageOf, NotFoundError, StateError } from '../../../platform/common/errors.js';
import type { Message } from '../../../platform/common/messages/message.js';
import { excerpt } from '../../../platform/common/text.js';
import { Database } from '../../../platform/database/database.js';
import { DirectoryService } from '../../../records/directory/directory.service.js';
import type { TrailEntry } from '../../../records/trail/trail-entry.interface.js';
import { lastEntry } from '../../../records/trail/trail.reader.js';
import { HandlerReader, type HandlerStatus } from '../../deliveries/control/handler.reader.js';
import { invoke } from '../../handlers/invoke.js';
import { type LinkedAccount, LinkReader } from '../links/link.reader.js';
import { LiveSources } from '../live-sources.js';
import { type Member, People } from '../people.js';
import type { Situation } from '../situation.js';
import { verdictOn } from './findings.js';
import type { Finding } from './report.js';
import { Reviewer } from './reviewer.js';

/** Someone is waiting for the answer, so a system gets less time than in a delivery. */
const TIMEOUT_MS = 10_000;

/** How one user stands with one handler. */
export interface UserSituation {
  handler: string;
  /** The last of their deliveries that an operator skipped, unless they have been pushed since. */
  skipped: Pick<TrailEntry, 'at' | 'actor'> | null;
  /** This and the rest are for a handler that keeps accounts. */
  link: LinkedAccount | null;
  /** What its system shows now. Null if that was not asked, or did not answer. */
  situation: Situation['name'] | null;
  /** What a review would find. */
  findings: Finding[];
  /** Why there is no situation. */
  codedError: Message | null;
}

/** Says why someone has an account or has none. It asks each system, and changes nothing. */
@Injectable()
export class SituationReader {
  constructor(
    private readonly database: Database,
    private readonly handlers: HandlerReader,
    private readonly reviewer: Reviewer,
    private readonly links: LinkReader,
    private readonly people: People,
    private readonly sources: LiveSources,
    private readonly directory: DirectoryService,
  ) {}

  /** For each handler that keeps accounts, and each other one that has missed something of theirs. */
  async of(userId: string): Promise<UserSituation[]> {
    const [member] = await this.people.withIds([excerpt(userId)]);
    if (!member) throw new NotFoundError({ code: 'noSuchUser' });
    const links = await this.links.accountsOf(userId);
    const all = (await this.handlers.list()).map(async (handler) => {
      const skipped = await this.lastSkip(handler.name, userId);
      if (!handler.keepsAccounts && !skipped) return [];
      const link = links.find((one) => one.handler === handler.name) ?? null;
      const unasked = { situation: null, findings: [], codedError: null };
      const shown = handler.keepsAccounts
        ? await this.ask(handler, member).catch((error: unknown) => ({
            codedError: codedMessageOf(error),
          }))
        : {};
      return [{ handler: handler.name, skipped, link, ...unasked, ...shown }];
    });
    return (await Promise.all(all)).flat();
  }

  private async ask(
    { name, paused }: HandlerStatus,
    member: Member,
  ): Promise<Pick<UserSituation, 'situation' | 'findings'>> {
    // Its system may be down for maintenance.
    if (paused) throw new StateError({ code: 'handlerPaused' });
    const handler = this.reviewer.handlers.find((own) => own.name === name);
    if (!handler) throw new StateError({ code: 'reviewNeedsCode', name });
    const controller = new AbortController();
    const { logger, timeout } = handler;
    const context = { attempt: 1, signal: controller.signal, logger, directory: this.directory };
    const sources = { ...this.sources.of(handler, context), trustsUsernames: true };
    const hurried = { logger, timeout: Math.min(timeout, TIMEOUT_MS) };
    const { situation, findings } = await invoke(hurried, () => verdictOn(member, name, sources), {
      controller,
    });
    return { situation: situation.name, findings };
  }

  private async lastSkip(handler: string, userId: string): Promise<UserSituation['skipped']> {
    const entry = await lastEntry(this.database.reader, {
      action: ['delivery.skip', 'handler.push'],
      outcome: 'done',
      handler,
      userId,
    });
    return entry?.action === 'delivery.skip' ? { at: entry.at, actor: entry.actor } : null;
  }
}
