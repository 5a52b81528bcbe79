import { render, type VNode } from 'preact';
import { useSession } from './session.js';
import { Shell } from './shell.js';
import { SignIn } from './sign-in.js';

function App(): VNode {
  const { token, notice } = useSession();
  return token === null ? <SignIn notice={notice} /> : <Shell />;
}

render(<App />, document.body);
