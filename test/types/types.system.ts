import { spawnSync } from 'node:child_process';

it('compiles the examples, the programs of release 0.2.0 and correct handlers, and no misuse', () => {
  const tsc = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'test/types'], {
    encoding: 'utf8',
  });
  expect(tsc.stdout).toBe('');
  expect(tsc.status).toBe(0);
});
