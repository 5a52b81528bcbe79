import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import type { DeletedUser } from '../../../../operations/retention/deleted-user.reader.js';
import { nameWithKey } from '../../../../records/directory/names.js';
import type { User } from '../../../../records/directory/records.js';
import { type ApiError, request } from '../api.js';
import { linkToRecord, pathOf } from '../directory/records.js';
import { t } from '../language/language.js';
import { queries } from '../use-resource.js';

/** A link to a user whom the trail knows only by id. Someone who is erased stays an id. */
export function Person({ id }: { id: string }): VNode {
  // Unlike a resource, all entries about one person share the answer, and it is not polled.
  const { data: name } = useQuery(
    { queryKey: ['name', id], queryFn: () => nameFor(id), staleTime: 60_000, gcTime: 0 },
    queries,
  );
  return (
    <a href={linkToRecord('user', id)} title={id}>
      <bdi>{name ?? t('the user {id}', { id })}</bdi>
    </a>
  );
}

async function nameFor(id: string): Promise<string | null> {
  const path = pathOf('user', id);
  const user = await request<User>(path).catch(unlessAbsent);
  if (user) return nameWithKey(user);
  return (await request<DeletedUser>(`${path}/deletion`).catch(unlessAbsent))?.name ?? null;
}

function unlessAbsent(error: unknown): undefined {
  if ((error as ApiError).status !== 404) throw error;
}
