import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DeletedUser } from '../../../../operations/retention/deleted-user.reader.js';
import { Confirmation } from '../components/confirmation.js';
import { Empty } from '../components/empty.js';
import { Loaded } from '../components/loaded.js';
import { Notice } from '../components/notice.js';
import { formatTime } from '../format.js';
import { rich, t } from '../language/language.js';
import { useAction } from '../use-action.js';
import { useResource } from '../use-resource.js';
import { linkToRecord, pathOf } from './records.js';

export function AbsentUser({ id }: { id: string }): VNode {
  const deletion = useResource<DeletedUser>(`${pathOf('user', id)}/deletion`, 'relaxed');
  if (deletion.error?.status === 404) {
    return (
      <div class="card absent">
        <Empty title={t('This user is not in the directory')}>
          {rich('No callback has brought a user with the id {id}.', { id: <code>{id}</code> })}
        </Empty>
      </div>
    );
  }
  return <Loaded resource={deletion}>{(user) => <Deleted user={user} />}</Loaded>;
}

function Deleted({ user }: { user: DeletedUser }): VNode {
  const { id, deletedAt } = user;
  const name = user.name ?? id;
  // The erasure takes the username by which they are found, and they matter most after it.
  const [namesakes] = useState(user.namesakes);
  const [isAsking, setAsking] = useState(false);
  const { act, outcome } = useAction();
  const others = namesakes.map((other) => (
    <Notice key={other.id} tone="warn" title={t('Another deleted record has this username.')}>
      {t('If it is the same person, erase that record too.')}{' '}
      <a href={linkToRecord('user', other.id)}>
        {t('Deleted on {time}', { time: formatTime(other.deletedAt) })}
      </a>
    </Notice>
  ));
  return (
    <>
      {outcome}
      {others}
      <div class="card absent">
        <Empty title={t('{name} was deleted on {time}', { name, time: formatTime(deletedAt) })}>
          {t(
            'To bring them back, authorize them for the application again in OneAccess. They arrive as a new user, with a new id unless a mass removal is being held.',
          )}
        </Empty>
        <button onClick={() => setAsking(true)}>{t('Erase…')}</button>
      </div>
      {isAsking && (
        <Confirmation
          title={t('Erase the personal data of {name}?', { name })}
          action={t('Erase for good')}
          onClose={(isConfirmed) => {
            setAsking(false);
            if (isConfirmed)
              act(`${pathOf('user', id)}/erase`, () =>
                t('The personal data in this record of {name} is erased.', { name }),
              );
          }}
        >
          <p>
            {t(
              'The data is removed from their events, refusals, links to accounts and stored reports. Backups, logs and handlers’ copies keep it. This cannot be undone.',
            )}
          </p>
          {others}
        </Confirmation>
      )}
    </>
  );
}
