import { render, type VNode } from 'preact';
import { Shell } from './frame/shell.js';
import { SignIn } from './frame/sign-in.js';
import { language } from './language/language.js';
import { useSession } from './session.js';
import { useListener } from './use-listener.js';

function App(): VNode {
  const { token, notice } = useSession();
  useListener('languagechange');
  document.documentElement.lang = language;
  return token === null ? <SignIn notice={notice} /> : <Shell />;
}

// By the second click of a double click, Pause has become Resume, or a second question has opened.
addEventListener(
  'click',
  (event) => {
    if (event.detail < 2 || !(event.target as Element).closest('button:not(.reads)')) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

render(<App />, document.body);
