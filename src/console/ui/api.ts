import { t } from './language/language.js';
import { fromServer } from './language/server-text.js';
import { session, signOut } from './session.js';

const READ_TIMEOUT_MS = 15_000;
/** A comparison reads every page of OneAccess's lists before it answers. */
const ACTION_TIMEOUT_MS = 600_000;

/** The receiver's root as this browser reaches it, with any prefix that a proxy adds. */
export const ROOT_URL = new URL('..', import.meta.url).href;

export type Query = Record<string, string | number | boolean | undefined>;

export class ApiError extends Error {
  /** @param status Absent if no answer came. */
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

export function withQuery(path: string, query: Query): string {
  const parameters = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined) parameters.set(name, String(value));
  }
  const search = parameters.toString();
  return search ? `${path}?${search}` : path;
}

/** Calls the API. Every failure is an `ApiError`, and a refused token also ends the session. */
export async function request<T>(
  path: string,
  { method = 'GET', token = session.token } = {},
): Promise<T> {
  const response = await fetch(`${ROOT_URL}api/v1/${path}`, {
    method,
    headers: { authorization: `Bearer ${token ?? ''}` },
    signal: AbortSignal.timeout(method === 'GET' ? READ_TIMEOUT_MS : ACTION_TIMEOUT_MS),
  }).catch(() => {
    throw new ApiError(t('The receiver cannot be reached.'));
  });
  const { ok, status } = response;
  // A proxy's error page is not JSON.
  const body: unknown = await response.json().catch(() => undefined);
  if (ok && body !== undefined) return body as T;
  if ((status === 401 || status === 403) && token === session.token) {
    signOut(t('The receiver no longer accepts your token. Sign in with its present ADMIN_TOKEN.'));
  }
  const { message = t('It did not come from the API.') } = Object(body) as {
    message?: string | string[];
  };
  throw new ApiError(
    t('The answer was HTTP {status}. {message}', {
      status,
      message: fromServer([message].flat().join('; ')),
    }),
    status,
  );
}
