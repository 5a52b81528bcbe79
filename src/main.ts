#!/usr/bin/env node
import { createProgram } from './cli/program.js';
import { SetupError, stackOf } from './common/errors.js';

try {
  await createProgram().parseAsync();
} catch (error) {
  console.error(error instanceof SetupError ? error.message : (stackOf(error) ?? error));
  // A handler file may have left a timer or a socket open.
  process.exit(1);
}
