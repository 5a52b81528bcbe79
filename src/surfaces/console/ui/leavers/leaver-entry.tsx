import type { ComponentChildren, VNode } from 'preact';
import type { Leaver } from '../../../../access/leavers/leaver.reader.js';
import { Time } from '../components/time.js';
import { linkToRecord } from '../directory/records.js';
import { t } from '../language/language.js';

interface Props {
  leaver: Pick<Leaver, 'userId' | 'username' | 'how' | 'receivedAt'> & { name?: string | null };
  note?: ComponentChildren;
  /** What became of them. */
  children: ComponentChildren;
}

export function LeaverEntry({ leaver, note, children }: Props): VNode {
  const { userId, username, name, how, receivedAt } = leaver;
  return (
    <article class="entry">
      <div class="line">
        <a class="subject" href={linkToRecord('user', userId)}>
          <bdi>{name ?? username ?? userId}</bdi>{' '}
          {name && name !== username && <bdi class="muted small">{username}</bdi>}
        </a>
        <span>{t(how === 'deleted' ? 'Deleted' : 'Disabled')}</span>
        <bdi class="muted small">{note}</bdi>
        <Time at={receivedAt} />
      </div>
      {children}
    </article>
  );
}
