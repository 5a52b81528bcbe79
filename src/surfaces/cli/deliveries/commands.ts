import { type Command, Option } from 'commander';
import { lazily } from '../lazily.js';
import { JSON_OPTION } from '../options.js';

export function addDeliveryCommands(program: Command): void {
  program.commandsGroup('Deliveries:');

  program
    .command('handlers')
    .description('list the handlers, with their states and backlogs')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./handlers.command.js')));

  program
    .command('deliveries')
    .description('list the unfinished deliveries, each with its person and its last error')
    .option('--handler <name>', 'only the deliveries to this handler')
    .addOption(
      new Option(
        '--status <status>',
        'only those with this status; failing means still being retried',
      ).choices(['pending', 'failing', 'failed', 'held']),
    )
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./deliveries.command.js')));

  program
    .command('pause')
    .description('stop delivering to a handler; its deliveries wait until you resume it')
    .argument('<handler>', "the handler's name")
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./pause.command.js')));

  program
    .command('resume')
    .description('deliver to a handler again, after a pause or a wait that its target asked for')
    .argument('<handler>', "the handler's name")
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./resume.command.js')));

  program
    .command('retry')
    .description('attempt deliveries now')
    .argument('[id...]', "each delivery's number")
    .option('--handler <name>', 'instead, retry every failing or failed delivery to this handler')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./retry.command.js')));

  program
    .command('skip')
    .description('drop deliveries, for good')
    .argument('[id...]', "each delivery's number")
    .option(
      '--handler <name>',
      'instead, skip every delivery to this handler that has no attempts left',
    )
    .option('--reason <text>', "why; the ledger keeps it for a leaver's delivery")
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./skip.command.js')));
}
