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

render(<App />, document.body);
