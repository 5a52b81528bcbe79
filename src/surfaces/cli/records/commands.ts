import { Argument, type Command, Option } from 'commander';
import { lazily } from '../lazily.js';
import {
  COLUMN_OPTION,
  ENCODING_OPTION,
  INACTIVE_OPTION,
  JSON_OPTION,
  SHEET_OPTION,
  SINCE_OPTION,
  UNTIL_OPTION,
} from '../options.js';

export function addRecordCommands(program: Command): void {
  program.commandsGroup('Records and the database:');

  program
    .command('reconcile')
    .description('compare the directory with OneAccess; exits with 2 if something is unresolved')
    .option('--file <path>', 'compare with a list of usernames instead: .xlsx, CSV or plain lines')
    .addOption(COLUMN_OPTION)
    .addOption(SHEET_OPTION)
    .addOption(ENCODING_OPTION)
    .addOption(INACTIVE_OPTION)
    .option('--apply', 'disable the users that OneAccess no longer has, or has disabled')
    .option(
      '--force',
      'apply even if that disables more than 5 users and over 10% of the active ones',
    )
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./reconcile.command.js')));

  program
    .command('import')
    .description('bring in existing records under their own ids; it runs no handlers')
    .addArgument(new Argument('<records>').choices(['users', 'organizations']))
    .argument('<file>', 'JSON Lines, CSV or .xlsx; - is stdin')
    .addOption(SHEET_OPTION)
    .addOption(ENCODING_OPTION)
    .addOption(INACTIVE_OPTION)
    .option('--dry-run', 'only check the file')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./import.command.js')));

  program
    .command('erase')
    .description("remove deleted users' personal data, for good")
    .argument('<id...>', "each user's id")
    .option(
      '--all',
      'also erase the other records of the same people, such as from before a rehire',
    )
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./erase.command.js')));

  program
    .command('export')
    .description(
      'write out the directory, the ledger of leavers or the trail, reading the database directly',
    )
    .addArgument(new Argument('<records>').choices(['users', 'organizations', 'leavers', 'trail']))
    .addOption(SINCE_OPTION)
    .addOption(UNTIL_OPTION)
    .addOption(
      new Option(
        '--format <format>',
        'by default, the extension of --output, or else jsonl',
      ).choices(['jsonl', 'csv', 'xlsx']),
    )
    .option(
      '--attributes <names>',
      'extension attributes that get columns of their own, as NAME,NAME',
    )
    .addOption(JSON_OPTION)
    .option('--output <path>', 'write to a file and not to stdout')
    .action(lazily(() => import('./export.command.js')));

  program
    .command('backup')
    .description('make a consistent copy of the SQLite database, even while it is in use')
    .argument('<file>', 'the copy, which must not exist yet')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./backup.command.js')));

  program
    .command('restore')
    .description('replace the SQLite database with a backup, and keep the old one beside it')
    .argument('[file]', 'the backup')
    .option(
      '--mark',
      'instead, record that you restored it with pg_restore or from a disk snapshot',
    )
    .option('--done', 'instead, record that the steps after a restore are done')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./restore.command.js')));

  program
    .command('move')
    .description(
      'copy everything to an empty database, and compare the two; stop the service first',
    )
    .requiredOption('--to <url>', 'postgres://USER@HOST/DATABASE or sqlite:PATH')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./move.command.js')));
}
