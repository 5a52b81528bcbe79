import { type Command, Option } from 'commander';
import { lazily } from '../lazily.js';
import {
  COLUMN_OPTION,
  ENCODING_OPTION,
  INACTIVE_OPTION,
  JSON_OPTION,
  repeatable,
  SHEET_OPTION,
  SINCE_OPTION,
} from '../options.js';

export function addHandlerCommands(program: Command): void {
  program.commandsGroup('Handlers and accounts:');

  program
    .command('backfill')
    .description('send one handler every current record, as if it had just been created')
    .argument('<handler>', "the handler's name")
    .option('--leavers', 'instead, send it the people who have left')
    .addOption(SINCE_OPTION)
    .option('--dry-run', 'with --leavers: only list who would be sent, and who would be left out')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./backfill.command.js')));

  program
    .command('push')
    .description('send one handler the current state of some users; this reopens a locked account')
    .argument('<handler>', "the handler's name")
    .argument('<user...>', 'a username, or an id')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./push.command.js')));

  program
    .command('link')
    .description('say which user an account belongs to, to settle a conflict')
    .argument('<handler>', "the handler's name")
    .argument('<user>', 'a username, or an id')
    .argument('<account-id>', "the account's id in that system")
    .option(
      '--force',
      "even if it has another active user's username or email, or this user's linked account is open",
    )
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./link.command.js')));

  program
    .command('review')
    .description(
      "compare a system's accounts with the directory; exits with 2 if something is unresolved",
    )
    .argument('[handler]', 'a handler that keeps accounts')
    .option(
      '--apply',
      "close leavers' accounts and unwanted ones, create or reopen missing ones, and mend groups",
    )
    .option(
      '--force',
      'apply even if that affects more than 5 people and over 10% of the open accounts or active users',
    )
    .option(
      '--close <username>',
      'close an account that has no owner; repeat it for more',
      repeatable,
    )
    .option('--file <path>', "review a system's export instead: .xlsx, CSV or plain lines")
    .addOption(COLUMN_OPTION)
    .addOption(SHEET_OPTION)
    .addOption(ENCODING_OPTION)
    .addOption(INACTIVE_OPTION)
    .option(
      '--ignore <username>',
      'an account of the file to leave out; repeat it for more',
      repeatable,
    )
    .addOption(
      new Option('--format <format>', 'write the report as a table').choices(['csv', 'xlsx']),
    )
    .option('--output <path>', 'write that table to a file')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./review.command.js')));

  program
    .command('retire')
    .description('forget a handler that no replica has any more, and skip its open deliveries')
    .argument('<handler>', "the handler's name")
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./retire.command.js')));

  program
    .command('release')
    .description(
      'release a mass removal: those still gone lose access, and those who came back keep it',
    )
    .option(
      '--through <place>',
      'release only those whom --dry-run listed, which prints this number',
    )
    .option('--closing <count>', 'release only if exactly this many people lose access')
    .option('--dry-run', 'only say what would happen to each person')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./release.command.js')));
}
