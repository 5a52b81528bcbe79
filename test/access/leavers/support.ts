import type { Client } from '../../support/client.js';
import { warmCli } from '../../support/warm-cli.js';

/** Runs a command on a receiver's database. */
export const command = ({ databaseUrl }, line: string, input = '', env = {}) =>
  warmCli(line.split(' '), { env: { DATABASE_URL: databaseUrl, ...env }, input });

export const post = ({ api }: Client, path: string) => api(path, { method: 'POST' });

/** The ledger, oldest first, as lines such as `li: crm done, mail failed`. */
export const ledger = async ({ list }: Client, query = '') =>
  (await list(`/leavers${query}`, 2))
    .reverse()
    .map(({ userId, username, revocations }) =>
      `${username ?? userId}: ${revocations.map(({ handler, status }) => `${handler} ${status}`).join(', ')}`.trim(),
    );

/** Each gets their id as their username. */
export async function hire({ accept }: Client, ...ids: string[]) {
  for (const id of ids) await accept('UPDATE_USER', { id, username: id });
}

export async function remove({ accept }: Client, ...ids: string[]) {
  for (const id of ids) await accept('DELETE_USER', { id });
}

export const concernOf = async ({ api }: Client, kind: string) =>
  (await api('/overview')).body.concerns.find((concern) => concern.kind === kind);
