import type { Message } from '../../../platform/common/messages/message.js';
import { t } from './language/language.js';
import { fromServer } from './language/server-text.js';
import { session, signOut } from './session.js';

const READ_TIMEOUT_MS = 15_000;
/** A comparison reads every page of OneAccess's lists before it answers. */
const ACTION_TIMEOUT_MS = 600_000;

/** The receiver's root as this browser reaches it, with any prefix that a proxy adds. */
export const ROOT_URL = new URL('..', import.meta.url).href;

/** The page says where the API is, since a Nest application may move it. */
const API_URL = new URL(
  document.querySelector<HTMLMetaElement>('meta[name=api]')?.content ?? '',
  location.href,
).href;

export type Query = Record<string, string | string[] | number | boolean | undefined>;

export class ApiError extends Error {
  /**
   * @param status Absent if no answer came.
   * @param reason What the API said, without the status.
   * @param code Of that, if it has one.
   */
  constructor(
    message: string,
    readonly status?: number,
    readonly reason?: string,
    readonly code?: Message['code'],
  ) {
    super(message);
  }
}

export function withQuery(path: string, query: Query): string {
  const parameters = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) {
    for (const one of [value ?? []].flat()) parameters.append(name, String(one));
  }
  const search = parameters.toString();
  return search ? `${path}?${search}` : path;
}

interface Call {
  method?: 'GET' | 'POST';
  token?: string | null;
  /** Sent as JSON. */
  payload?: object;
  /** Reads a successful answer. By default it is JSON. */
  read?: (response: Response) => Promise<unknown>;
}

/** Calls the API. Every failure is an `ApiError`, and a refused token also ends the session. */
export async function request<T>(
  path: string,
  { method = 'GET', token = session.token, payload, read }: Call = {},
): Promise<T> {
  const isAction = method === 'POST' || read !== undefined;
  const response = await fetch(API_URL + path, {
    method,
    headers: { authorization: `Bearer ${token ?? ''}`, 'content-type': 'application/json' },
    body: JSON.stringify(payload),
    signal: AbortSignal.timeout(isAction ? ACTION_TIMEOUT_MS : READ_TIMEOUT_MS),
  }).catch(() => {
    // An action's failure stays on the page, so its words must still be true after the outage.
    throw new ApiError(
      t(
        isAction
          ? 'No answer came, so that may not have been done.'
          : 'The receiver cannot be reached.',
      ),
    );
  });
  const { ok, status } = response;
  // A proxy's error page is not JSON.
  const body: unknown = await (ok && read ? read(response) : response.json()).catch(
    () => undefined,
  );
  if (ok && body !== undefined) return body as T;
  const { message = t('It did not come from the API.'), codedMessage } = Object(body) as {
    message?: string | string[];
    codedMessage?: Message;
  };
  const reason = fromServer([message].flat().join('; '), codedMessage);
  // A viewer's action gets 403 too, and removing the last operator turns the whole API off.
  const isShutOut =
    status === 401 ||
    (status === 403 && method === 'GET') ||
    (status === 404 && reason.startsWith('The API is off'));
  if (isShutOut && token === session.token) {
    signOut(
      t(
        'The receiver no longer accepts your token. Sign in with an operator’s token or ADMIN_TOKEN.',
      ),
    );
  }
  // A message with a code is written for a person, and needs no status.
  const words = codedMessage
    ? reason
    : t('The answer was HTTP {status}. {reason}', { status, reason });
  throw new ApiError(words, status, reason, codedMessage?.code);
}

/** Saves an answer as a file. A plain link would not carry the token. */
export async function download(path: string, name: string): Promise<void> {
  const file = await request<Blob>(path, { read: (response) => response.blob() });
  const link = Object.assign(document.createElement('a'), { download: name });
  link.href = URL.createObjectURL(file);
  link.click();
  URL.revokeObjectURL(link.href);
}

export function unlessAbsent(error: unknown): undefined {
  if ((error as ApiError).status !== 404) throw error;
}
