import type { DeletedUser } from '../../../../operations/retention/deleted-user.reader.js';
import { nameWithKey } from '../../../../records/directory/names.js';
import type { User } from '../../../../records/directory/records.js';
import { request, unlessAbsent } from '../api.js';
import { pathOf } from '../directory/records.js';
import { useLookup } from '../use-resource.js';

export interface KnownPerson {
  /** With their username. Null for someone who is erased, or was never here. */
  name: string | null;
  email: string | null;
  hasLeft: boolean;
}

/** A user, whether live or deleted. Undefined until that is known. */
export function usePerson(id: string): KnownPerson | undefined {
  return useLookup(['person', id], async () => {
    const path = pathOf('user', id);
    const user = await request<User>(path).catch(unlessAbsent);
    if (user) return { name: nameWithKey(user), email: user.email, hasLeft: user.disabled };
    const deleted = await request<DeletedUser>(`${path}/deletion`).catch(unlessAbsent);
    return { name: deleted?.name ?? null, email: deleted?.email ?? null, hasLeft: true };
  });
}
