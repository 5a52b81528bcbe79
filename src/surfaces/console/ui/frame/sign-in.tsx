import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { request, type ApiError } from '../api.js';
import { Notice } from '../components/notice.js';
import type { Message } from '../language/chinese.js';
import { LanguageSwitch } from '../language/language-switch.js';
import { rich, t } from '../language/language.js';
import { signIn } from '../session.js';
import { Brand } from './brand.js';

const WRONG_TOKEN = 'That is neither an operator’s token nor this receiver’s ADMIN_TOKEN.';

const REFUSALS: Partial<Record<number, Message>> = {
  401: WRONG_TOKEN,
  403: 'That is API_TOKEN, which is for programs. The console needs an operator’s token or ADMIN_TOKEN.',
};

export function SignIn({ notice }: { notice?: string }): VNode {
  const [problem, setProblem] = useState(notice);
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current?.focus(), []);
  document.title = `${t('Sign in')} · ${t('OneAccess receiver')}`;

  function submit(event: Event): void {
    event.preventDefault();
    const token = input.current?.value.trim() ?? '';
    // fetch would throw on such a header, which would read as a lost connection.
    if (/[^ -~]/.test(token)) {
      setProblem(t(WRONG_TOKEN));
      return;
    }
    setProblem(undefined);
    request('me', { token }).then(
      () => signIn(token),
      (error: unknown) => {
        const { status = 0, message } = error as ApiError;
        const known = REFUSALS[status];
        setProblem(known ? t(known) : message);
      },
    );
  }

  return (
    <main class="sign-in">
      <Brand />
      <form class="card" onSubmit={submit}>
        <h1>{t('Sign in')}</h1>
        {problem && <Notice tone="bad">{problem}</Notice>}
        <label>
          {t('Token')}
          <input ref={input} type="password" autocomplete="current-password" required />
        </label>
        <button class="primary">{t('Sign in')}</button>
        <p class="muted">
          {rich(
            'Enter an operator’s token, which {command} prints, or the receiver’s {name}. This tab keeps it until you sign out or close the tab.',
            { command: <code>operators add</code>, name: <code>ADMIN_TOKEN</code> },
          )}
        </p>
      </form>
      <LanguageSwitch />
    </main>
  );
}
