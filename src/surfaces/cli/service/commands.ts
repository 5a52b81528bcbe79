import type { Command } from 'commander';
import { lazily } from '../lazily.js';
import { JSON_OPTION } from '../options.js';

export function addServiceCommands(program: Command): void {
  program.commandsGroup('The service:');

  program
    .command('serve')
    .description('run the receiver')
    .action(lazily(() => import('./serve.command.js')));

  program
    .command('init')
    .description('write a .env with fresh secrets, and print what to enter in OneAccess')
    .option('--if-needed', 'do nothing if there is a .env or ONEACCESS_TOKEN is set')
    .action(lazily(() => import('./init.command.js')));

  program
    .command('status')
    .description('say what needs a person; exits with 2 if anything does')
    .option(
      '--send',
      'also post that to the chat robot; exits with 1 if the robot does not take it',
    )
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./status.command.js')));

  program
    .command('healthcheck')
    .description('exit with 0 if the receiver on this machine is ready')
    .action(lazily(() => import('./healthcheck.command.js')));
}
