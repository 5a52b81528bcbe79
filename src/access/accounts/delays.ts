// A system's reads may lag behind its writes, and a call that got no answer may still land.
import { messageOf } from '../../platform/common/errors.js';
import { hasElapsed } from '../../platform/common/time.js';
import type { Link } from './links/links.js';

/** In milliseconds. The soak shortens them. */
export const DELAYS = { lag: 10_000, secondLook: 60_000 };

/** A handler's own timeout, or that of a proxy, leaves a call as open as ours does. */
const NO_ANSWER =
  /timed? ?out|ECONNRESET|EPIPE|socket hang up|other side closed|terminated|\b50[24]\b/i;

export function mayStillLand(error: unknown): boolean {
  return NO_ANSWER.test(messageOf(error));
}

/** When the system's reads should have caught up with a link's last `put`, if that is still to come. */
export function caughtUpAt(link: Link | undefined): number | undefined {
  return endOf(DELAYS.lag, link?.putAt);
}

/** The groups that a link was given so lately that the system may not show them yet. */
export function groupsJustNoted(link: Link | undefined): string[] | undefined {
  return link?.groups && endOf(DELAYS.lag, Date.parse(link.savedAt)) ? link.groups : undefined;
}

/** When to look again at a leaver's account, if a call could still land on it. */
export function secondLookAt(link: Partial<Link> | undefined): number | undefined {
  return link?.hasUnansweredPut ? endOf(DELAYS.secondLook, link.closedAt) : undefined;
}

function endOf(milliseconds: number, since: number | null | undefined): number | undefined {
  if (since == null || hasElapsed(milliseconds, since)) return undefined;
  return since + milliseconds;
}
