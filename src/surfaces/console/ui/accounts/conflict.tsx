import type { VNode } from 'preact';
import type { ConflictMessage } from '../../../../access/accounts/conflict.js';
import type { Message as ServerMessage } from '../../../../platform/common/messages/message.js';
import { Badge } from '../components/badge.js';
import { linkQuestion } from '../handlers/questions.js';
import type { Message } from '../language/chinese.js';
import { rich, t } from '../language/language.js';
import { Person } from '../person/person.js';
import { type KnownPerson, usePerson } from '../person/use-person.js';
import type { Action } from '../use-action.js';
import { AccountName } from './account-id.js';
import { closeQuestion } from './review-questions.js';

interface Props {
  handler: string;
  userId: string;
  conflict: ServerMessage;
}

/** The user and the account that may be theirs, and why the two do not match. */
export function SideBySide({ handler, userId, conflict }: Props): VNode | null {
  const person = usePerson(userId);
  const { username = '', accountId, email, isOpen, ownerId } = conflict as ConflictMessage;
  if (accountId === undefined) return null;
  return (
    <div class="side-by-side">
      <section class="inset" aria-label={t('In OneAccess')}>
        <h3 class="muted small">{t('In OneAccess')}</h3>
        <p>
          <Person id={userId} />
        </p>
        {person && <Standing person={person} />}
      </section>
      <section class="inset" aria-label={t('In {name}', { name: handler })}>
        <h3 class="muted small">{t('In {name}', { name: handler })}</h3>
        <p>
          <AccountName username={username} accountId={accountId} />
        </p>
        {ownerId ? <Owner id={ownerId} /> : <Email address={email} />}
        {isOpen !== undefined && <Badge tone="plain">{t(isOpen ? 'Open' : 'Closed')}</Badge>}
      </section>
      {person && conflict.code === 'conflictUnclearOwner' && (
        <p class="name">{t(mismatchOf({ email, isOpen }, person))}</p>
      )}
    </div>
  );
}

/** Nothing, unless the message is about an account that a link could settle. */
export function ConflictRemedies({ ask, ...about }: Props & { ask: Action['ask'] }): VNode | null {
  const { code, accountId } = about.conflict as ConflictMessage;
  if (!/^(conflict(UnclearOwner|Changed|NameTaken)|foundConflict)$/.test(code) || !accountId)
    return null;
  const known = { user: about.userId, accountId, shown: <SideBySide {...about} /> };
  return (
    <>
      <button onClick={() => ask(linkQuestion({ name: about.handler }, known))}>
        {t('Link…')}
      </button>
      <CloseButton {...about} ask={ask} />
    </>
  );
}

/** Closing frees no username, so it helps only a leaver, or someone whose old id it has. */
function CloseButton({
  handler,
  userId,
  conflict,
  ask,
}: Props & { ask: Action['ask'] }): VNode | null {
  const { code, username = '', accountId = null, isOpen, ownerId } = conflict as ConflictMessage;
  const hasLeft = usePerson(userId)?.hasLeft;
  if (!isOpen || ownerId || !(code === 'conflictChanged' || hasLeft)) return null;
  return (
    <button onClick={() => ask(closeQuestion(handler, [{ username, accountId }]))}>
      {t('Close…')}
    </button>
  );
}

function Standing({ person: { email, hasLeft } }: { person: KnownPerson }): VNode {
  return (
    <>
      <Email address={email} />
      <Badge tone={hasLeft ? 'warn' : 'plain'}>{t(hasLeft ? 'Has left' : 'Works here')}</Badge>{' '}
    </>
  );
}

function Owner({ id }: { id: string }): VNode {
  const person = usePerson(id);
  return (
    <>
      <p>{rich('It belongs to {user}.', { user: <Person id={id} /> })}</p>
      {person && <Standing person={person} />}
    </>
  );
}

function Email({ address }: { address?: string | null }): VNode {
  return <p>{address ? <bdi>{address}</bdi> : <span class="muted">{t('No email')}</span>}</p>;
}

function mismatchOf(
  { email, isOpen }: Pick<ConflictMessage, 'email' | 'isOpen'>,
  person: KnownPerson,
): Message {
  if (!isOpen) return 'A closed account is never matched by itself.';
  if (!email || !person.email) return 'Without both emails, a username alone proves nothing.';
  return email.toLowerCase() === person.email.toLowerCase()
    ? 'Another user has had this username too.'
    : 'The usernames match, but the emails differ.';
}
