import { useListener } from './use-listener.js';

/** In session storage, the token survives a reload and goes with the tab. */
const KEY = 'oneaccess-receiver.token';

export const session: { token: string | null; notice?: string } = {
  token: sessionStorage.getItem(KEY),
};

export function signIn(token: string): void {
  sessionStorage.setItem(KEY, token);
  change(token);
}

/** @param notice The reason, if the operator did not ask for it. */
export function signOut(notice?: string): void {
  sessionStorage.removeItem(KEY);
  change(null, notice);
}

export function useSession(): typeof session {
  useListener('sessionchange');
  return session;
}

function change(token: string | null, notice?: string): void {
  session.token = token;
  session.notice = notice;
  dispatchEvent(new Event('sessionchange'));
}
