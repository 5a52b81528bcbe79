import type { VNode } from 'preact';
import { type FindingKind, ofKind } from '../../../../access/accounts/review/report.js';
import type { UserSituation } from '../../../../access/accounts/review/situation.reader.js';
import { AccountName } from '../accounts/account-id.js';
import { ConflictRemedies, SideBySide } from '../accounts/conflict.js';
import { GroupName } from '../accounts/group-name.js';
import { Card } from '../components/card.js';
import { Paged } from '../components/paged.js';
import { pathOf } from '../directory/records.js';
import { formatTime } from '../format.js';
import { pushQuestion } from '../handlers/questions.js';
import { ResumeButton } from '../handlers/resume-button.js';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';
import { fromCoded } from '../language/server-text.js';
import type { Action } from '../use-action.js';
import { useList } from '../use-list.js';

const SITUATIONS: Record<NonNullable<UserSituation['situation']>, Message> = {
  open: 'Their account is open.',
  locked: 'Someone else has closed or deleted their account. To reopen it, press Push.',
  closedByUs: 'Their account is closed, and should be open. To reopen it, press Push.',
  lacking: 'They should have an account, and have none. To make it, press Push.',
  behindLeaver: 'They get their earlier account, once its closing has been delivered.',
  conflict: 'They have no account that is surely theirs.',
  surplus: 'Their account is closed, since they should not have one.',
  none: 'They have no account, and should have none.',
  ignored: 'Their username is in the handler’s ignore, so it is left alone.',
  held: 'They are held in a mass removal, so their account is left as it is.',
};

/** Why someone has an account in each system, or has none. It takes no room if there is nothing to say. */
export function UserAccounts({ userId, action }: { userId: string; action: Action }): VNode | null {
  // Slowly, since each answer asks every system.
  const situations = useList<UserSituation>(
    `${pathOf('user', userId)}/situations`,
    {},
    action.isRecent ? 'live' : 'slow',
  );
  if (
    situations.isEmpty ||
    situations.error?.status === 404 ||
    !(situations.data ?? situations.error)
  )
    return null;
  return (
    <Card title={t('Accounts')} note={t('As each system shows them now')}>
      <Paged list={situations}>
        {(one) => <Entry shown={one} userId={userId} action={action} />}
      </Paged>
    </Card>
  );
}

function Entry(props: { shown: UserSituation; userId: string; action: Action }): VNode {
  const { shown, userId, action } = props;
  const { handler, skipped, link, situation, findings, codedError } = shown;
  const conflict = findings.find((finding) => finding.conflict)?.conflict;
  const has = (...kinds: FindingKind[]): boolean => ofKind(findings, ...kinds).length > 0;
  const keepsAccounts = (situation ?? codedError) !== null;
  const isInOrder = situation !== null && findings.length === 0;
  const about = { handler, userId };
  return (
    <article class="entry delivery" aria-label={handler}>
      <div class="line">
        <strong>{handler}</strong>
        {link && <AccountName username={link.username ?? ''} accountId={link.accountId} />}
      </div>
      {situation && !conflict && (
        <p>
          {t(
            has('leaver', 'unwanted')
              ? 'Their account is open, and should not be. To close it, press Push.'
              : SITUATIONS[situation],
          )}{' '}
          {has('extra-group', 'missing-group') &&
            t('Their groups are not as they should be. To mend them, press Push.')}
        </p>
      )}
      {conflict && <SideBySide {...about} conflict={conflict} />}
      {conflict && <p>{fromCoded(conflict)}</p>}
      {codedError && <p>{t('Not known now: {cause}', { cause: fromCoded(codedError) })}</p>}
      {skipped && !isInOrder && (
        <p>
          {t('{actor} skipped one of their deliveries on {time}. To make up for it, press Push.', {
            actor: skipped.actor,
            time: formatTime(skipped.at),
          })}
        </p>
      )}
      {link?.groups && <Groups names={link.groups} />}
      <div class="controls">
        {conflict && <ConflictRemedies {...about} conflict={conflict} ask={action.ask} />}
        {codedError?.code === 'handlerPaused' && <ResumeButton name={handler} act={action.act} />}
        {!conflict && (
          <button
            onClick={() => action.ask(pushQuestion({ name: handler, keepsAccounts }, userId))}
          >
            {t('Push…')}
          </button>
        )}
      </div>
    </article>
  );
}

function Groups({ names }: { names: string[] }): VNode {
  return (
    <div class="line">
      <span class="muted small">
        {t(names.length > 0 ? 'Groups at the last delivery:' : 'In no group at the last delivery')}
      </span>
      {names.map((name) => (
        <GroupName key={name} name={name} />
      ))}
    </div>
  );
}
