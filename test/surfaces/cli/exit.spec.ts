import { pathToFileURL } from 'node:url';
import { handlerFile } from '../../support/deliveries.js';
import { cli, launch, MAIN } from '../../support/service.js';
import { eventually } from '../../support/wait.js';

/** The built command, with some code run before it in the same process. */
function after(source: string, ...flags: string[]) {
  return [process.execPath, ...flags, `--import=${pathToFileURL(handlerFile(source))}`, MAIN];
}

it("exits although V8's compiler threads are about to find the heap full", async () => {
  // As the command prints its error, a function goes to a compiler thread, which will need memory
  // to join its strings, and a buffer takes the heap past its limit.
  const source = `const print = console.error;
    console.error = (message) => {
      const joins = Array.from({ length: 3000 }, (_, n) => "result.text = '" + 'a'.repeat(60) + n + "' + tail;");
      const hot = (0, eval)("var tail = 'another rather long text'; (function hot(result) {" + joins.join('') + '})');
      %PrepareFunctionForOptimization(hot);
      hot({ text: '' });
      hot({ text: '' });
      %OptimizeFunctionOnNextCall(hot, 'concurrent');
      hot({ text: '' });
      globalThis.kept = Buffer.allocUnsafeSlow(60e6);
      print(message);
    };`;
  const program = after(
    source,
    '--allow-natives-syntax',
    '--turbo-filter=hot',
    '--concurrent-recompilation-delay=500',
    '--no-incremental-marking',
    '--initial-old-space-size=32',
  );
  expect(await cli(['send'], { program })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('event'),
  });
});

it('exits although a timer is left, once a slow reader has all of the output', async () => {
  const program = after(`setInterval(() => {}, 1000);
    const print = console.log;
    console.log = () => (print('x'.repeat(5e6)), console.error('Printed'));`);
  const { child, output, exited } = launch(['init'], { env: {}, program });
  child.stdout.pause();
  await eventually(() => expect(output.stderr).toContain('Printed'));
  child.stdout.resume();
  const { status, stdout } = await exited;
  expect([status, stdout.length]).toEqual([0, 5e6 + 1]);
});
