import type { VNode } from 'preact';
import { linkToRecord } from '../directory/records.js';
import { t } from '../language/language.js';
import { usePerson } from './use-person.js';

/** A link to a user who is known only by id. Someone who is erased stays an id. */
export function Person({ id }: { id: string }): VNode {
  return (
    <a href={linkToRecord('user', id)} title={id}>
      <bdi>{usePerson(id)?.name ?? t('the user {id}', { id })}</bdi>
    </a>
  );
}
