// What the chat group has been told, and so what is news to it.
import { hasElapsed } from '../../../platform/common/time.js';
import { type Concern, type Gist, keyOf } from '../concern.js';
import type { News } from './alert-text.js';

const REMINDER_MS = 86_400_000;

/**
 * A concern that is back this soon after its end is told at once, but its next end waits this long.
 * So one that comes and goes all day makes four messages an hour.
 */
const CALM_MS = 1_800_000;

/** A concern that has grown is told again, but no more often than this. */
const GROWTH_MS = 1_800_000;

export interface ToldConcern extends Gist, Partial<Pick<Concern, 'severity' | 'since'>> {
  /** An `untold` one was in a message that failed. If it ends meanwhile, the group still hears that. */
  state: 'untold' | 'open' | 'back' | 'ended';
  at: number;
}

/** Undefined if there is nothing to say. */
export function newsOf(told: readonly ToldConcern[], open: readonly Concern[]): News | undefined {
  const isKnown = (concern: Concern): boolean =>
    told.some(
      (one) =>
        isSame(one, concern) && ['open', 'back'].includes(one.state) && !hasWorsened(one, concern),
    );
  const isOpen = (one: ToldConcern): boolean => open.some((concern) => isSame(one, concern));
  const began = open.filter((concern) => !isKnown(concern));
  const ended = told.filter(
    (one) =>
      !isOpen(one) &&
      one.state !== 'ended' &&
      (one.state !== 'back' || hasElapsed(CALM_MS, one.at)),
  );
  // One reminder lists them all, so that there is one a day, and not one for each.
  const isReminderDue = told.some((one) => isOpen(one) && hasElapsed(REMINDER_MS, one.at));
  const lasting = isReminderDue ? open.filter(isKnown) : [];
  return began.length + ended.length + lasting.length > 0 ? { began, ended, lasting } : undefined;
}

export function afterTelling(told: readonly ToldConcern[], news: News): ToldConcern[] {
  const recent = told.filter((one) => one.state !== 'ended' || !hasElapsed(CALM_MS, one.at));
  const isBack = (concern: Concern): boolean =>
    recent.some((one) => isSame(one, concern) && one.state === 'ended');
  const changed = [
    ...news.began.map((concern) => entry(concern, isBack(concern) ? 'back' : 'open')),
    ...news.lasting.map((concern) => entry(concern, 'open')),
    ...news.ended.map((concern) => entry(concern, 'ended')),
  ];
  return [...without(recent, changed), ...changed];
}

export function afterFailing(told: readonly ToldConcern[], { began }: News): ToldConcern[] {
  const untold = began.map((concern) => entry(concern, 'untold'));
  return [...without(told, untold), ...untold];
}

/**
 * Growth counts from the lowest that a concern has been, or an outage that left one delivery behind
 * would hide any smaller one. Undefined if none has shrunk.
 */
export function afterShrinking(
  told: readonly ToldConcern[],
  open: readonly Concern[],
): ToldConcern[] | undefined {
  const shrunk = told.flatMap((one) => {
    const count = open.find((concern) => isSame(one, concern))?.count ?? Infinity;
    return count < (one.count ?? 0) ? { ...one, count } : [];
  });
  return shrunk.length > 0 ? [...without(told, shrunk), ...shrunk] : undefined;
}

function entry(
  { kind, severity, since, handler, count, restore }: Omit<ToldConcern, 'state' | 'at'>,
  state: ToldConcern['state'],
): ToldConcern {
  return { kind, severity, since, handler, count, restore, state, at: Date.now() };
}

function without(told: readonly ToldConcern[], others: readonly ToldConcern[]): ToldConcern[] {
  return told.filter((one) => !others.some((other) => isSame(one, other)));
}

function hasWorsened(told: ToldConcern, now: Concern): boolean {
  const hasGrown = (now.count ?? 0) > (told.count ?? 0) && hasElapsed(GROWTH_MS, told.at);
  return hasGrown || (told.severity === 'warning' && now.severity === 'critical');
}

function isSame(left: Gist, right: Gist): boolean {
  return keyOf(left) === keyOf(right);
}
