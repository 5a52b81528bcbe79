import type { Command } from 'commander';
import { lazily } from '../lazily.js';
import { JSON_OPTION } from '../options.js';

export function addSenderCommands(program: Command): void {
  program.commandsGroup('Playing OneAccess:');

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
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./send.command.js')));

  program
    .command('check')
    .description('test any OneAccess receiver; this writes test records and removes them')
    .argument('[url]', 'the callback URL (default: the receiver on this machine)')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./check.command.js')));

  program
    .command('diagnose')
    .description('check a captured request body offline, and say what is wrong and how to fix it')
    .argument('[file]', 'the body; - is stdin', '-')
    .addOption(JSON_OPTION)
    .action(lazily(() => import('./diagnose.command.js')));
}
