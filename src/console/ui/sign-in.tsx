import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { request, type ApiError } from './api.js';
import { Brand } from './components/brand.js';
import { Notice } from './components/notice.js';
import { signIn } from './session.js';

const WRONG_TOKEN = 'That is not this receiver’s ADMIN_TOKEN.';

const REFUSALS: Partial<Record<number, string>> = {
  401: WRONG_TOKEN,
  403: 'That is API_TOKEN, which only reads. The console needs ADMIN_TOKEN.',
};

export function SignIn({ notice }: { notice?: string }): VNode {
  const [problem, setProblem] = useState(notice);
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    document.title = 'Sign in · OneAccess receiver';
    input.current?.focus();
  }, []);

  function submit(event: Event): void {
    event.preventDefault();
    const token = input.current?.value.trim() ?? '';
    // fetch would throw on such a header, which would read as a lost connection.
    if (/[^ -~]/.test(token)) {
      setProblem(WRONG_TOKEN);
      return;
    }
    setProblem(undefined);
    request('overview', { token }).then(
      () => signIn(token),
      (error: unknown) => {
        const { status = 0, message } = error as ApiError;
        setProblem(REFUSALS[status] ?? message);
      },
    );
  }

  return (
    <main class="sign-in">
      <Brand />
      <form class="card" onSubmit={submit}>
        <h1>Sign in</h1>
        {problem && <Notice tone="bad">{problem}</Notice>}
        <label>
          Admin token
          <input ref={input} type="password" autocomplete="current-password" required />
        </label>
        <button class="primary">Sign in</button>
        <p class="muted">
          It is <code>ADMIN_TOKEN</code>, in the receiver’s environment or its <code>.env</code>{' '}
          file. This tab keeps it until you sign out or close the tab.
        </p>
      </form>
    </main>
  );
}
