import type { VNode } from 'preact';
import type { DeletedUser } from '../../../../operations/retention/deleted-user.reader.js';
import { Empty } from '../components/empty.js';
import { Loaded } from '../components/loaded.js';
import { pathOf } from '../directory/records.js';
import { formatTime } from '../format.js';
import { rich, t } from '../language/language.js';
import type { Action } from '../use-action.js';
import { useResource } from '../use-resource.js';
import { eraseQuestion } from './erase-question.js';

export function AbsentUser({ id, ask }: { id: string; ask: Action['ask'] }): VNode {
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
  return <Loaded resource={deletion}>{(user) => <Deleted user={user} ask={ask} />}</Loaded>;
}

function Deleted({ user, ask }: { user: DeletedUser; ask: Action['ask'] }): VNode {
  const { id, deletedAt, isErased } = user;
  const [name, time] = [user.name ?? id, formatTime(deletedAt)];
  return (
    <div class="card absent">
      {isErased ? (
        <Empty title={t('This record is erased')}>
          {rich('The user {id} was deleted on {time}. Only the id and the times are kept.', {
            id: <code>{id}</code>,
            time,
          })}
        </Empty>
      ) : (
        <>
          <Empty title={t('{name} was deleted on {time}', { name, time })}>
            {t(
              'To bring them back, authorize them for the application again in OneAccess. They arrive as a new user, with a new id unless a mass removal is being held.',
            )}
          </Empty>
          <button onClick={() => ask(eraseQuestion(id, name))}>{t('Erase…')}</button>
        </>
      )}
    </div>
  );
}
