import { Injectable } from '@nestjs/common';
import { CodedError, codedMessageOf, StateError } from '../../../platform/common/errors.js';
import type { Message } from '../../../platform/common/messages/message.js';
import { Database } from '../../../platform/database/database.js';
import { DirectoryService } from '../../../records/directory/directory.service.js';
import type { Organization } from '../../../records/directory/records.js';
import { countUsers } from '../../../records/directory/user-groups.js';
import {
  isReviewNext,
  tickOff,
  unfinishedRestore,
} from '../../../records/journal/unfinished-restore.js';
import { inTrail, RECEIVER } from '../../../records/trail/trail.writer.js';
import { Pusher } from '../../deliveries/backfill/pusher.js';
import { saveHandler, storedHandler } from '../../deliveries/queue/handler.entity.js';
import { countClosingsToCome } from '../../deliveries/queue/open-deliveries.js';
import type { AccountSystem } from '../../handlers/account-system.js';
import type { Handler } from '../../handlers/handler.js';
import { HandlerRegistry } from '../../handlers/handler.registry.js';
import { invoke } from '../../handlers/invoke.js';
import { howToReview } from '../../handlers/service-paths.js';
import { applyLimitOf } from '../../leavers/apply-limit.js';
import { LinkControl } from '../links/link.control.js';
import { storedLinks } from '../links/links.js';
import { ownersLink } from '../ownership.js';
import { People } from '../people.js';
import { Comparer, type Comparison } from './comparer.js';
import { linkMatches } from './link-matches.js';
import {
  type Finding,
  type FindingKind,
  ofKind,
  type ReviewReport,
  TO_GIVE,
  TO_TAKE,
  toReport,
  usersIn,
} from './report.js';
import { ReviewStore } from './review.store.js';
import type { Target } from './target.interface.js';
import { tellLedgerOfReview } from './tell-ledger.js';

export interface ReviewOptions {
  apply?: boolean;
  force?: boolean;
  /** With `apply`: the ids of the only users whose findings it may mend. */
  users?: string[];
  /** Accounts without an owner, by username and by id. */
  close?: string[];
  closeIds?: string[];
}

export interface ReviewOutcome {
  report: ReviewReport;
  /** Why nothing was applied. */
  refusal?: Message;
  /** Whether anything is left but what this review has just handed to a handler that is not paused. */
  isUnresolved: boolean;
}

export type Reviewable = Handler & { system: AccountSystem };

/** Reviews a handler's accounts, mends what it is asked to, and stores the report or why there is none. */
@Injectable()
export class Reviewer {
  constructor(
    private readonly database: Database,
    private readonly registry: HandlerRegistry,
    private readonly control: LinkControl,
    private readonly directory: DirectoryService,
    private readonly people: People,
    private readonly comparer: Comparer,
    private readonly pusher: Pusher,
    private readonly store: ReviewStore,
  ) {}

  /** Those whose code this process has. */
  get handlers(): Reviewable[] {
    return this.registry
      .inPhase('after-commit')
      .filter((one): one is Reviewable => one.keepsAccounts);
  }

  async named(name: string): Promise<Reviewable> {
    await this.control.assertKeepsAccounts(name);
    const handler = this.handlers.find((own) => own.name === name);
    if (handler) return handler;
    const { reader } = this.database;
    const isInApplication = (await storedHandler(reader, name))?.isInApplication;
    throw new StateError(
      isInApplication ? await howToReview(reader, name) : { code: 'reviewNeedsCode', name },
    );
  }

  async run(
    handler: Reviewable,
    options: ReviewOptions,
    shutdown?: AbortSignal,
  ): Promise<ReviewOutcome> {
    const { name, system, logger } = handler;
    const { reader } = this.database;
    const controller = new AbortController();
    const stop = (): void => controller.abort();
    shutdown?.throwIfAborted();
    shutdown?.addEventListener('abort', stop);
    const directory = rememberingOrganizations(this.directory);
    const context = { attempt: 1, signal: controller.signal, logger, directory };
    const target: Target = {
      name,
      system,
      context,
      step: (work) => invoke(handler, work, { controller }),
    };
    try {
      if ((await storedHandler(reader, name))?.isReviewWanted)
        await this.database.write((transaction) =>
          saveHandler(transaction, name, { isReviewWanted: false }),
        );
      const endsRestoreStep = await isReviewNext(reader, name);
      const comparison = await this.comparer.compare(target);
      const { list, findings } = comparison;
      // Before anything is queued, whose close it could otherwise undo.
      await tellLedgerOfReview(this.database, name, comparison);
      const earlierClosings = await countClosingsToCome(reader, name);
      const open = list.all.filter(({ active }) => active).length;
      const applyLimit = applyLimitOf(Math.min(open, await countUsers(reader, 'active')));
      const refusal = await this.mend(target, comparison, { ...options, open, applyLimit });
      const closingsToCome = await countClosingsToCome(reader, name);
      const report = {
        ...toReport(name, list.all.length, findings),
        nameless: list.nameless,
        closingsToCome,
        applyLimit,
      };
      await this.store.save(name, report, refusal);
      if (endsRestoreStep) {
        await this.database.write((transaction) =>
          tickOff(transaction, (step) => step.name === 'review' && step.handler === name),
        );
      }
      const isPaused = (await storedHandler(reader, name))?.pausedBy;
      return {
        report,
        refusal,
        isUnresolved: report.open + (isPaused ? closingsToCome : earlierClosings) > 0,
      };
    } catch (error) {
      const cause = codedMessageOf(error);
      if (!shutdown?.aborted) await this.store.save(name, undefined, cause).catch(() => undefined);
      throw new CodedError(cause);
    } finally {
      shutdown?.removeEventListener('abort', stop);
      stop();
    }
  }

  /** Does all that was asked for, or else nothing, and then returns why. */
  private async mend(
    target: Target,
    { list, findings, leavers, startedAt }: Comparison,
    options: ReviewOptions & { open: number; applyLimit: number },
  ): Promise<Message | undefined> {
    const { apply, force, users, close = [], closeIds = [], open, applyLimit } = options;
    const { reader } = this.database;
    const agreed = users && new Set<string | null>(users);
    const toApply = apply ? findings.filter(({ userId }) => agreed?.has(userId) ?? true) : [];
    const toTake = ofKind(toApply, ...TO_TAKE);
    const toGive = (await unfinishedRestore(reader)) ? [] : ofKind(toApply, ...TO_GIVE);
    const queued = [...toTake, ...toGive];
    if (!force && [toTake, toGive].some((some) => usersIn(some).length > applyLimit))
      return tooMany(queued, open);

    const sources = {
      system: target.system,
      people: this.people,
      links: storedLinks(reader, target.name),
    };
    const ownerless = ofKind(findings, 'orphan', 'conflict');
    const named: Finding[] = [];
    for (const [given, account] of [
      ...close.map((username) => [username, list.named(username)] as const),
      ...closeIds.map((id) => [id, list.withId(id)] as const),
    ]) {
      const about = ownerless.filter(({ accountId }) => accountId === account?.id);
      const hasOwner = account && (await ownersLink(account, sources));
      if (about.length === 0 || hasOwner)
        return { code: 'notAnOrphan', username: account?.username ?? given };
      named.push(...about);
    }

    await linkMatches(this.database, target.name, { list, startedAt }, [
      ...toTake,
      ...ofKind(toGive, 'missing-group'),
    ]);
    await this.pusher.push(target.name, usersIn(queued), 'review');
    for (const { accountId } of named) await this.closeOrphan(target, accountId as string | number);
    const closed = named.flatMap(({ userId }) =>
      userId && leavers.has(userId) ? [[userId, 'closed'] as const] : [],
    );
    await tellLedgerOfReview(this.database, target.name, { startedAt, leavers: new Map(closed) });
    for (const finding of [...queued, ...named]) finding.applied = true;
    return undefined;
  }

  private async closeOrphan(target: Target, id: string | number): Promise<void> {
    const { name: handler, system, context, step } = target;
    const account = await step(() => system.find({ id }, context, true));
    if (!account) return;
    const details = { cause: 'review', accountId: String(id) };
    await inTrail(this.database, { ...RECEIVER, action: 'account.close', handler, details }, () =>
      step(() => system.close(account, context)),
    );
  }
}

function tooMany(findings: readonly Finding[], open: number): Message {
  const people = (...kinds: FindingKind[]): number => usersIn(ofKind(findings, ...kinds)).length;
  const accounts = { closing: people('leaver', 'unwanted'), opening: people('missing'), open };
  const [leaving, joining] = [people('extra-group'), people('missing-group')];
  return leaving + joining > 0
    ? { code: 'tooManyGroupsToApply', ...accounts, leaving, joining }
    : { code: 'tooManyToApply', ...accounts };
}

/** `wants` may ask for the departments of every user, and most of them share those. */
function rememberingOrganizations(directory: DirectoryService): DirectoryService {
  const known = new Map<string, Promise<Organization | null>>();
  return Object.assign(Object.create(directory) as DirectoryService, {
    getOrganization: (id: string) =>
      known.get(id) ?? known.set(id, directory.getOrganization(id)).get(id),
  });
}
