import { Argument, Command, Option } from 'commander';
import { VERSION } from '../../platform/common/version.js';

/** Runs a command and takes its result as the exit status. Each loads only what it needs. */
function lazily<Parameters extends unknown[]>(
  load: () => Promise<{ run: (...parameters: Parameters) => Promise<number> | number }>,
): (...parameters: Parameters) => Promise<void> {
  return async (...parameters) => {
    process.exitCode = await (await load()).run(...parameters);
  };
}

export function createProgram(): Command {
  const program = new Command('oneaccess-receiver')
    .description(
      'Receives Huawei Cloud OneAccess callbacks. Settings come from the environment, then .env.',
    )
    .version(VERSION)
    .enablePositionalOptions()
    .showHelpAfterError();
  const json = new Option('--json', 'print JSON');
  const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  const sheet = new Option('--sheet <name>', 'a sheet to read; repeat it for more').argParser(
    repeatable,
  );
  const column = new Option('--column <name>', "the header of the file's usernames");
  const encoding = new Option(
    '--encoding <name>',
    "a text file's encoding if not UTF-8, such as gb18030",
  );
  const inactive = new Option(
    '--inactive <column=value>',
    'a value that marks a row as inactive; repeat it for more',
  ).argParser(repeatable);
  const since = new Option('--since <time>', 'only from then on: 2026-01-31, an ISO time, or 30d');
  const until = new Option('--until <time>', 'only before then');

  program
    .command('serve')
    .description('run the receiver')
    .action(lazily(() => import('./service/serve.command.js')));

  program
    .command('init')
    .description('write a .env with fresh secrets, and print what to enter in OneAccess')
    .option('--if-needed', 'do nothing if there is a .env or ONEACCESS_TOKEN is set')
    .action(lazily(() => import('./service/init.command.js')));

  program
    .command('status')
    .description('say what needs a person; exits with 2 if anything does')
    .option(
      '--send',
      'also post that to the chat robot; exits with 1 if the robot does not take it',
    )
    .addOption(json)
    .action(lazily(() => import('./service/status.command.js')));

  program
    .command('send')
    .description('send an event as OneAccess would, and print the decrypted reply')
    .argument('[event]', 'the event type, such as CREATE_USER or CHECK_URL')
    .argument('[json]', 'the message')
    .option(
      '--file <path>',
      'JSON Lines of {"eventType","data"}, or of messages for one type; - is stdin',
    )
    .option('--url <url>', 'the callback URL (default: the receiver on this machine)')
    .addOption(json)
    .action(lazily(() => import('./sender/send.command.js')));

  program
    .command('check')
    .description('test any OneAccess receiver; this writes test records and removes them')
    .argument('[url]', 'the callback URL (default: the receiver on this machine)')
    .addOption(json)
    .action(lazily(() => import('./sender/check.command.js')));

  program
    .command('diagnose')
    .description('check a captured request body offline, and say what is wrong and how to fix it')
    .argument('[file]', 'the body; - is stdin', '-')
    .addOption(json)
    .action(lazily(() => import('./sender/diagnose.command.js')));

  program
    .command('handlers')
    .description('list the handlers, with their states and backlogs')
    .addOption(json)
    .action(lazily(() => import('./deliveries/handlers.command.js')));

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
    .addOption(json)
    .action(lazily(() => import('./deliveries/deliveries.command.js')));

  program
    .command('pause')
    .description('stop delivering to a handler; its deliveries wait until you resume it')
    .argument('<handler>', "the handler's name")
    .addOption(json)
    .action(lazily(() => import('./deliveries/pause.command.js')));

  program
    .command('resume')
    .description('deliver to a handler again, after a pause or a wait that its target asked for')
    .argument('<handler>', "the handler's name")
    .addOption(json)
    .action(lazily(() => import('./deliveries/resume.command.js')));

  program
    .command('retry')
    .description('attempt deliveries now')
    .argument('[id...]', "each delivery's number")
    .option('--handler <name>', 'instead, retry every failing or failed delivery to this handler')
    .addOption(json)
    .action(lazily(() => import('./deliveries/retry.command.js')));

  program
    .command('skip')
    .description('drop deliveries, for good')
    .argument('[id...]', "each delivery's number")
    .option(
      '--handler <name>',
      'instead, skip every delivery to this handler that has no attempts left',
    )
    .option('--reason <text>', "why; the ledger keeps it for a leaver's delivery")
    .addOption(json)
    .action(lazily(() => import('./deliveries/skip.command.js')));

  program
    .command('backfill')
    .description('send one handler every current record, as if it had just been created')
    .argument('<handler>', "the handler's name")
    .option('--leavers', 'instead, send it the people who have left')
    .addOption(since)
    .option('--dry-run', 'with --leavers: only list who would be sent, and who would be left out')
    .addOption(json)
    .action(lazily(() => import('./handlers/backfill.command.js')));

  program
    .command('push')
    .description('send one handler the current state of some users; this reopens a locked account')
    .argument('<handler>', "the handler's name")
    .argument('<user...>', 'a username, or an id')
    .addOption(json)
    .action(lazily(() => import('./handlers/push.command.js')));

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
    .addOption(json)
    .action(lazily(() => import('./handlers/link.command.js')));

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
    .addOption(column)
    .addOption(sheet)
    .addOption(encoding)
    .addOption(inactive)
    .option(
      '--ignore <username>',
      'an account of the file to leave out; repeat it for more',
      repeatable,
    )
    .addOption(
      new Option('--format <format>', 'write the report as a table').choices(['csv', 'xlsx']),
    )
    .option('--output <path>', 'write that table to a file')
    .addOption(json)
    .action(lazily(() => import('./handlers/review.command.js')));

  program
    .command('retire')
    .description('forget a handler that no replica has any more, and skip its open deliveries')
    .argument('<handler>', "the handler's name")
    .addOption(json)
    .action(lazily(() => import('./handlers/retire.command.js')));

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
    .addOption(json)
    .action(lazily(() => import('./handlers/release.command.js')));

  program
    .command('reconcile')
    .description('compare the directory with OneAccess; exits with 2 if something is unresolved')
    .option('--file <path>', 'compare with a list of usernames instead: .xlsx, CSV or plain lines')
    .addOption(column)
    .addOption(sheet)
    .addOption(encoding)
    .addOption(inactive)
    .option('--apply', 'disable the users that OneAccess no longer has, or has disabled')
    .option(
      '--force',
      'apply even if that disables more than 5 users and over 10% of the active ones',
    )
    .addOption(json)
    .action(lazily(() => import('./records/reconcile.command.js')));

  program
    .command('import')
    .description('bring in existing records under their own ids; it runs no handlers')
    .addArgument(new Argument('<records>').choices(['users', 'organizations']))
    .argument('<file>', 'JSON Lines, CSV or .xlsx; - is stdin')
    .addOption(sheet)
    .addOption(encoding)
    .addOption(inactive)
    .option('--dry-run', 'only check the file')
    .addOption(json)
    .action(lazily(() => import('./records/import.command.js')));

  program
    .command('erase')
    .description("remove deleted users' personal data, for good")
    .argument('<id...>', "each user's id")
    .option(
      '--all',
      'also erase the other records of the same people, such as from before a rehire',
    )
    .addOption(json)
    .action(lazily(() => import('./records/erase.command.js')));

  program
    .command('export')
    .description(
      'write out the directory, the ledger of leavers or the trail, reading the database directly',
    )
    .addArgument(new Argument('<records>').choices(['users', 'organizations', 'leavers', 'trail']))
    .addOption(since)
    .addOption(until)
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
    .addOption(json)
    .option('--output <path>', 'write to a file and not to stdout')
    .action(lazily(() => import('./records/export.command.js')));

  const operators = program
    .command('operators')
    .description('list the operators, with when each was last seen')
    .enablePositionalOptions()
    .addOption(json)
    .action(lazily(() => import('./operators/operators.command.js')));

  operators
    .command('add')
    .description('add an operator, and print their token, once')
    .argument('<name>', 'their name in the trail')
    .requiredOption('--role <role>', 'viewer, who may only look, or operator')
    .option('--user <user>', 'a username or id: the token stops working when that user leaves')
    .addOption(json)
    .action(lazily(() => import('./operators/add-operator.command.js')));

  operators
    .command('remove')
    .description('remove an operator, whose token stops working at once')
    .argument('<name>', "the operator's name")
    .addOption(json)
    .action(lazily(() => import('./operators/remove-operator.command.js')));

  program
    .command('trail')
    .description('list who did what, newest first')
    .addOption(since)
    .addOption(until)
    .option('--actor <name>', 'only what this operator or login name did, or the receiver')
    .option('--user <user>', 'only about this user: a username, or an id')
    .addOption(json)
    .action(lazily(() => import('./operators/trail.command.js')));

  program
    .command('backup')
    .description('make a consistent copy of the SQLite database, even while it is in use')
    .argument('<file>', 'the copy, which must not exist yet')
    .addOption(json)
    .action(lazily(() => import('./records/backup.command.js')));

  program
    .command('restore')
    .description('replace the SQLite database with a backup, and keep the old one beside it')
    .argument('[file]', 'the backup')
    .option(
      '--mark',
      'instead, record that you restored it with pg_restore or from a disk snapshot',
    )
    .option('--done', 'instead, record that the steps after a restore are done')
    .addOption(json)
    .action(lazily(() => import('./records/restore.command.js')));

  program
    .command('move')
    .description(
      'copy everything to an empty database, and compare the two; stop the service first',
    )
    .requiredOption('--to <url>', 'postgres://USER@HOST/DATABASE or sqlite:PATH')
    .addOption(json)
    .action(lazily(() => import('./records/move.command.js')));

  program
    .command('healthcheck')
    .description('exit with 0 if the receiver on this machine is ready')
    .action(lazily(() => import('./service/healthcheck.command.js')));

  return program;
}
