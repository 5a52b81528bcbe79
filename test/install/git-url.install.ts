import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expectToKeepAccounts, expectToServeAndPassCheck, install, run } from './project.js';

it('serves, passes check and keeps accounts from a git URL, with no compiler', async () => {
  // A clone has to be built, by its prepare script.
  const { cwd, compiles } = install('module', `git+file://${process.cwd()}`, '--no-ignore-scripts');
  expect(existsSync(join(cwd, 'node_modules/sqlite3/build/Release/node_sqlite3.node'))).toBe(false);
  // An npm that does not know allowScripts also tries in its temporary clone.
  const knowsAllowScripts =
    'allow-scripts' in JSON.parse(run(cwd, 'npm', 'config', 'ls', '--json'));
  expect(compiles).toBe(knowsAllowScripts ? 1 : 2);
  await expectToServeAndPassCheck(cwd);
  await expectToKeepAccounts(cwd);
});
