import type { ErasableRecord } from '../../../../operations/retention/erasable.reader.js';
import { request } from '../api.js';
import { pathOf } from '../directory/records.js';
import { formatTime } from '../format.js';
import { t } from '../language/language.js';
import type { Question } from '../use-action.js';

/** Offers all the records of one person together. Afterwards, nothing would tell that they were theirs. */
export async function eraseQuestion(id: string, name: string): Promise<Question> {
  const { items } = await request<{ items: ErasableRecord[] }>(`${pathOf('user', id)}/erasable`);
  const others = items.filter((record) => record.id !== id);
  return {
    title: t('Erase the personal data of {name}?', { name }),
    action: t('Erase for good'),
    body: (
      <>
        <p>
          {t(
            'The data is removed from their events, refusals, links to accounts and stored reports. Backups, logs and handlers’ copies keep it. This cannot be undone.',
          )}
        </p>
        {others.length > 0 && <strong>{t('Also erase these other records:')}</strong>}
        {others.map((other) => (
          <label key={other.id} class="inset line">
            <input type="checkbox" name={other.id} defaultChecked={other.isSamePerson} />
            <bdi>{other.name}</bdi> <bdi class="muted">{other.email}</bdi>
            <span class="muted">
              {t(
                other.isSamePerson
                  ? 'From {time}. It is the same person’s.'
                  : 'From {time}. It had the same username, but may be someone else’s.',
                { time: formatTime(other.createdAt) },
              )}
            </span>
          </label>
        ))}
      </>
    ),
    onConfirm: (ticked) => {
      // This one last, so that a refusal leaves it to find the others by.
      const ids = [...Object.keys(ticked), id];
      return {
        path: ids.map((one) => `${pathOf('user', one)}/erase`),
        done: () =>
          t(
            'The personal data of {name} is erased, in {count} record.|The personal data of {name} is erased, in {count} records.',
            { name, count: ids.length },
          ),
      };
    },
  };
}
