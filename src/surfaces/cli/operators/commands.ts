import type { Command } from 'commander';
import { lazily } from '../lazily.js';
import { JSON_OPTION, SINCE_OPTION, UNTIL_OPTION } from '../options.js';

export function addOperatorCommands(program: Command): void {
  program.commandsGroup('Operators:');

  const operators = program
    .command('operators')
    .description('list the operators, with when each was last seen')
    .enablePositionalOptions()
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./operators.command.js')));

  operators
    .command('add')
    .description('add an operator, and print their token, once')
    .argument('<name>', 'their name in the trail')
    .requiredOption('--role <role>', 'viewer, who may only look, or operator')
    .option('--user <user>', 'a username or id: the token stops working when that user leaves')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./add-operator.command.js')));

  operators
    .command('remove')
    .description('remove an operator, whose token stops working at once')
    .argument('<name>', "the operator's name")
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./remove-operator.command.js')));

  program
    .command('trail')
    .description('list who did what, newest first')
    .addOption(SINCE_OPTION)
    .addOption(UNTIL_OPTION)
    .option('--actor <name>', 'only what this operator or login name did, or the receiver')
    .option('--user <user>', 'only about this user: a username, or an id')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./trail.command.js')));
}
