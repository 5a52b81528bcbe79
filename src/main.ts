#!/usr/bin/env node
import { SetupError, stackOf } from './platform/common/errors.js';
import { collectGarbage, flushOutput } from './surfaces/cli/exit.js';
import { createProgram } from './surfaces/cli/program.js';

process.on('exit', collectGarbage);
try {
  await createProgram().parseAsync();
} catch (error) {
  console.error(error instanceof SetupError ? error.message : (stackOf(error) ?? error));
  process.exitCode = 1;
}
await flushOutput();
// Node would otherwise wait for whatever is still open, such as a handler file's timer or socket.
process.exit();
