import { execFileSync } from 'node:child_process';

/** What ESLint says of a controller with this source, by the rules that keep it from changing things. */
function faultsOf(source: string) {
  const script = `
    import { ESLint } from 'eslint';
    import tseslint from 'typescript-eslint';
    const eslint = new ESLint({ overrideConfig: tseslint.configs.disableTypeChecked });
    const [{ messages }] = await eslint.lintText(process.argv[1], { filePath: 'src/surfaces/api/new.controller.ts' });
    console.log(JSON.stringify(messages));`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script, source]);
  const messages = JSON.parse(String(output));
  return messages
    .filter(({ message }) => message.includes('Define an action'))
    .map(({ line }) => line);
}

it('keeps a route from a service that changes things, from one that is new, and from a transaction', () => {
  const lines = [
    "import { HandlerControl } from '../../access/deliveries/control/handler.control.js';",
    "import { Promoter } from '../../access/accounts/promoter.js';",
    "import { HandlerReader } from '../../access/deliveries/control/handler.reader.js';",
    "import type { Erasure } from '../../operations/retention/eraser.js';",
    'await database.write((transaction) => saveRestore(transaction, null));',
    'await refusals.dismiss(1);',
  ];
  expect(faultsOf(lines.join('\n'))).toEqual([1, 2, 5, 6]);
});
