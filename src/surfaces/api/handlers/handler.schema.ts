import type { LinkedAccount } from '../../../access/accounts/account.control.js';
import { type Finding, FINDING_KINDS } from '../../../access/accounts/review/report.js';
import type { LastReview } from '../../../access/accounts/review/review.store.js';
import type { HandlerStatus } from '../../../access/deliveries/control/handler.control.js';
import { LEFT_OUT } from '../../../access/deliveries/queue/run.entity.js';
import {
  described,
  FLAG,
  INTEGER,
  listOf,
  MESSAGE,
  nullable,
  objectOf,
  TEXT,
  TIME,
} from '../openapi/schema.js';

const PROGRESS = {
  startedAt: TIME,
  total: INTEGER,
  done: INTEGER,
  skipped: described(INTEGER, 'By an operator; not among the done'),
  running: FLAG,
};

const LEFT_OUT_COUNTS = {
  title: 'LeftOut',
  type: 'object',
  properties: Object.fromEntries(
    Object.entries(LEFT_OUT).map(([reason, meaning]) => [reason, described(INTEGER, meaning)]),
  ),
};

export const HANDLER = objectOf<HandlerStatus>(
  {
    name: TEXT,
    on: listOf(TEXT),
    phase: { ...TEXT, enum: ['after-commit', 'before-commit'] },
    keepsAccounts: FLAG,
    registered: described(
      FLAG,
      'False if no replica has it. It is owed its events until it is retired',
    ),
    paused: FLAG,
    pausedReason: nullable(TEXT),
    codedPausedReason: nullable(MESSAGE),
    heldUntil: nullable(TIME, "While its target's Retry-After lasts"),
    pending: INTEGER,
    failing: described(INTEGER, 'Those of the pending that have had a failed attempt'),
    failed: INTEGER,
    held: described(INTEGER, 'In a mass removal'),
    lastError: nullable(TEXT, 'Of its newest delivery that is failing, or else has failed'),
    backfill: nullable(
      objectOf<NonNullable<HandlerStatus['backfill']>>({
        ...PROGRESS,
        stuckOrganizations: described(INTEGER, 'Failing or failed. Its users wait for them'),
      }),
      'Its last one',
    ),
    replay: nullable(
      objectOf<NonNullable<HandlerStatus['replay']>>({
        ...PROGRESS,
        leftOut: LEFT_OUT_COUNTS,
        expectedLeftOut: LEFT_OUT_COUNTS,
      }),
      'Its last replay of leavers',
    ),
  },
  'Handler',
);

export const RETIREMENT = objectOf(
  { name: TEXT, skipped: described(INTEGER, 'The open deliveries that were dropped') },
  'Retirement',
);

export const PUSHED = objectOf({ name: TEXT, count: described(INTEGER, 'The users') }, 'Pushed');

export const LINKED_ACCOUNT = objectOf<LinkedAccount>(
  {
    handler: TEXT,
    userId: TEXT,
    accountId: TEXT,
    username: nullable(TEXT, "The account's, when it was last seen"),
    closedByUs: FLAG,
  },
  'LinkedAccount',
);

const FINDING = objectOf<Finding>({
  kind: { ...TEXT, enum: FINDING_KINDS },
  username: TEXT,
  accountId: nullable({ oneOf: [TEXT, INTEGER] }),
  userId: nullable(TEXT),
  applied: described(FLAG, 'Present if the review has queued or closed it'),
});

export const REVIEW = objectOf<LastReview>(
  {
    handler: TEXT,
    at: TIME,
    accounts: INTEGER,
    open: INTEGER,
    counts: objectOf(Object.fromEntries(FINDING_KINDS.map((kind) => [kind, INTEGER]))),
    findings: described(
      listOf({ ...FINDING, required: ['kind', 'username', 'accountId', 'userId'] }),
      'At most 1000 of each kind',
    ),
    error: nullable(TEXT, 'Why a later review failed, or why this one was not applied'),
    codedError: nullable(MESSAGE),
  },
  'Review',
);
