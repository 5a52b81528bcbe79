import type { ComponentChildren } from 'preact';
import { formatTime } from '../format.js';
import type { Message } from '../language/chinese.js';
import { rich, t } from '../language/language.js';
import { fromCode } from '../language/server-text.js';
import type { Details, ShownEntry } from './details.js';

const CAUSES: Partial<Record<string, Message>> = {
  CREATE_USER: 'the user’s creation',
  UPDATE_USER: 'a change to the user',
  DELETE_USER: 'the user’s deletion',
  CREATE_ORGANIZATION: 'the creation of an organization',
  UPDATE_ORGANIZATION: 'a change to an organization',
  DELETE_ORGANIZATION: 'the deletion of an organization',
  backfill: 'a backfill',
  replay: 'a replay of leavers',
  push: 'an operator’s push',
  link: 'an operator’s link',
  review: 'a review of the accounts',
  move: 'a change to an organization above them',
};

const SOURCES: Partial<Record<string, Message>> = {
  callback: 'which OneAccess sent',
  reconcile: 'which reconciliation made',
  import: 'which came from an import',
};

/** A sentence for each detail that an entry has. Any of them may be absent. */
export function factsOf({ action, outcome, details }: ShownEntry): ComponentChildren[] {
  const { hasLeft, accountId, since, apply, force, close, applied, open, count, skipped } = details;
  const { reason, held, returned, closing, events, refusals, records, imported } = details;
  const { isChecked, limit, backupAt, role, error } = details;
  return [
    causeOf(details),
    hasLeft === true &&
      details.cause !== 'DELETE_USER' &&
      t('They had left, by being disabled or deleted.'),
    hasLeft === false && t('They still worked here, but were not due this account.'),
    // As text, so that a number gets no separators.
    accountId !== undefined && say('The account’s id is {id}.', { id: <bdi>{accountId}</bdi> }),
    since && t('It was for those who left since {time}.', { time: formatTime(since) }),
    apply === true && t('It was told to apply what it found.'),
    apply === false && t('It was told only to report.'),
    force &&
      t(
        action === 'handler.link'
          ? 'It was told to link even if the account looked like someone else’s, or the user’s linked account was open.'
          : 'The limit on changes was overridden.',
      ),
    isChecked === false &&
      t(
        'The system could not be asked then, so the link was handed to the service, to check and then make or refuse.',
      ),
    close &&
      say('These accounts were closed by name: {names}.', { names: <bdi>{close.join(', ')}</bdi> }),
    applied && t('{count} user was disabled.|{count} users were disabled.', { count: applied }),
    say('{count} finding was left open.|{count} findings were left open.', { count: open }),
    // Skipping all that failed leaves an entry for each person, and each has the whole count.
    say('The request covered {count} delivery.|The request covered {count} deliveries in all.', {
      count,
    }),
    say('{count} delivery skipped.|{count} deliveries skipped.', { count: skipped }),
    reason && say('The reason given was “{reason}”.', { reason: <bdi>{reason}</bdi> }),
    say('More people left than the limit of {limit}.', { limit }),
    say('Of the {held} held, {returned} had come back, and {closing} were to lose access.', {
      held,
      returned,
      closing,
    }),
    say('Events emptied: {events}. Refusals removed: {refusals}.', { events, refusals }),
    records === 'users' && say('Users imported: {imported}.', { imported }),
    records === 'organizations' && say('Organizations imported: {imported}.', { imported }),
    backupAt && t('The backup was made on {time}.', { time: formatTime(backupAt) }),
    role === 'viewer' && t('The role is viewer, who may only look.'),
    role === 'operator' && t('The role is operator, who may also act.'),
    // That code stands for someone else's words, which the trail does not keep.
    error && error !== 'unexpected' && t('The answer was: {error}', { error: fromCode(error) }),
    outcome === 'unfinished' && t('It was cut off, or is still running.'),
  ].filter(Boolean);
}

/** Says nothing unless it has all of its values. */
function say(message: Message, values: Record<string, ComponentChildren>): ComponentChildren {
  return !Object.values(values).includes(undefined) && rich(message, values);
}

function causeOf({ cause, source }: Details): string | undefined {
  if (!cause) return undefined;
  const [what, whence] = [CAUSES[cause], SOURCES[source ?? '']];
  const values = { cause: what ? t(what) : cause };
  return whence
    ? t('The cause was {cause}, {source}.', { ...values, source: t(whence) })
    : t('The cause was {cause}.', values);
}
