import { Transform } from 'class-transformer';
import { ArrayMaxSize, ArrayNotEmpty, IsString } from 'class-validator';
import { type Finding, ofKind } from '../../access/accounts/review/report.js';
import { readPeriod } from '../../platform/config/period.js';
import { MAX_LIMIT } from '../../platform/database/page.js';
import type { TrailDetails } from '../../records/trail/trail-entry.interface.js';
import type { ActionServices } from './action-services.js';
import { defineAction, type Subject } from './action.js';
import {
  FlagParameter,
  Needs,
  TextsParameter,
  TimeParameter,
} from './input/parameter.decorators.js';
import { knownHandler, knownUserId } from './subjects.js';

class HandlerInput {
  /**
   * A route has it in its path.
   * @hidden
   */
  @IsString()
  name!: string;
}

export class BackfillInput extends HandlerInput {
  @FlagParameter('Replay the people who have left, in place of the live records')
  leavers?: boolean;

  @Needs('leavers')
  @TimeParameter('With leavers: only those who left at this time or later')
  since?: string;
}

export class PushInput extends HandlerInput {
  /** Usernames, or ids. */
  @ArrayMaxSize(MAX_LIMIT)
  @IsString({ each: true })
  @ArrayNotEmpty()
  users!: string[];
}

export class LinkInput extends HandlerInput {
  /** A username, or an id. */
  @IsString()
  user!: string;

  /** @anyOf [{ "type": "string" }, { "type": "integer" }] */
  @Transform(({ value }: { value: unknown }) => (typeof value === 'number' ? String(value) : value))
  @IsString()
  accountId!: string;

  /** Even if the account has another active user's username or email, or the user's linked account is open. */
  @FlagParameter("Even if it looks like someone else's, or the user's linked account is open")
  force?: boolean;
}

export class ReviewInput extends HandlerInput {
  @FlagParameter('Mend the findings leaver, unwanted and missing')
  apply?: boolean;

  @Needs('apply')
  @FlagParameter('Even for more than 5 accounts and 10% of the open accounts or active users')
  force?: boolean;

  /** The usernames of accounts without an owner. */
  @TextsParameter('The usernames of accounts without an owner')
  close?: string[];

  /** The ids of such accounts. */
  @TextsParameter('The ids of accounts without an owner')
  closeIds?: string[];

  /** With `apply`: mend only the findings of the users with these ids. */
  @Needs('apply')
  @TextsParameter('Mend only the findings of the users with these ids')
  users?: string[];
}

async function theHandler(
  { name }: HandlerInput,
  services: ActionServices,
  details: TrailDetails = {},
): Promise<Subject[]> {
  return [{ handler: await knownHandler(name, services), details }];
}

export const PAUSE_HANDLER = defineAction({
  name: 'handler.pause',
  input: HandlerInput,
  subjects: theHandler,
  run: ({ name }, { handlers }) => handlers.pause(name),
});

export const RESUME_HANDLER = defineAction({
  name: 'handler.resume',
  input: HandlerInput,
  subjects: theHandler,
  run: ({ name }, { handlers }) => handlers.resume(name),
});

export const RETIRE_HANDLER = defineAction({
  name: 'handler.retire',
  input: HandlerInput,
  subjects: theHandler,
  run: ({ name }, { handlers }) => handlers.retire(name),
  ending: ({ skipped }) => ({ details: { skipped } }),
});

export const BACKFILL_HANDLER = defineAction({
  name: 'handler.backfill',
  input: BackfillInput,
  subjects(input, services) {
    const { since } = readPeriod(input, services.settings.timeZone);
    return theHandler(input, services, { leavers: input.leavers, since });
  },
  run({ name, leavers, ...typed }, { handlers, settings }) {
    const { since } = readPeriod(typed, settings.timeZone);
    return handlers.backfill(name, { leavers, since });
  },
});

export const PUSH_USERS = defineAction({
  name: 'handler.push',
  input: PushInput,
  async subjects({ name, users }, services) {
    const [handler, ids] = [await knownHandler(name, services), new Set<string | null>()];
    for (const user of users) ids.add(await knownUserId(user, services));
    return [...ids].map((userId) => ({ handler, userId }));
  },
  async run({ name, users }, { handlers, reviewStore }) {
    const ids = new Set<string | null>(await handlers.push(name, users));
    await reviewStore.noteMended(
      name,
      ({ kind, userId }) => kind !== 'conflict' && ids.has(userId),
    );
    return { name, count: ids.size };
  },
});

export const LINK_ACCOUNT = defineAction({
  name: 'handler.link',
  input: LinkInput,
  subjects: async ({ name, user, force }, services) => [
    {
      handler: await knownHandler(name, services),
      userId: await knownUserId(user, services),
      details: { force },
    },
  ],
  async run({ name, user, accountId, force }, { links, reviewStore }) {
    const link = await links.link(name, user, { accountId, force });
    const isMended = (finding: Finding): boolean =>
      finding.kind === 'orphan'
        ? String(finding.accountId) === accountId
        : finding.userId === link.userId;
    if (link.isChecked) await reviewStore.noteMended(name, isMended);
    return link;
  },
  ending: ({ accountId, isChecked }) => ({ details: { accountId, isChecked } }),
});

export const REVIEW_ACCOUNTS = defineAction({
  name: 'handler.review',
  input: ReviewInput,
  subjects: (input, services) =>
    theHandler(input, services, { apply: input.apply, force: input.force }),
  check: ({ name }, { reviewer }) => reviewer.named(name),
  run: async ({ name, ...options }, { reviewer, reviews }) =>
    reviews.review(await reviewer.named(name), options),
  ending({ report: { open, findings }, refusal }) {
    const closed = ofKind(findings, 'orphan', 'conflict').filter(({ applied }) => applied);
    const close = closed.length > 0 ? closed.map(({ username }) => username) : undefined;
    return {
      outcome: refusal ? 'refused' : 'done',
      details: { open, close, error: refusal?.code },
    };
  },
});
