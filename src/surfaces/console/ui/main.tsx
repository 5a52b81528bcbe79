import { render, type VNode } from 'preact';
import { language } from './language/language.js';
import { useSession } from './session.js';
import { Shell } from './shell.js';
import { SignIn } from './sign-in.js';
import { useListener } from './use-listener.js';

function App(): VNode {
  const { token, notice } = useSession();
  useListener('languagechange');
  document.documentElement.lang = language;
  return token === null ? <SignIn notice={notice} /> : <Shell />;
}

render(<App />, document.body);
