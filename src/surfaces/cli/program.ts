import { Command } from 'commander';
import { VERSION } from '../../platform/common/version.js';
import { addDeliveryCommands } from './deliveries/commands.js';
import { addHandlerCommands } from './handlers/commands.js';
import { addOperatorCommands } from './operators/commands.js';
import { addRecordCommands } from './records/commands.js';
import { addSenderCommands } from './sender/commands.js';
import { addServiceCommands } from './service/commands.js';

export function createProgram(): Command {
  const program = new Command('oneaccess-receiver')
    .description(
      'Receives Huawei Cloud OneAccess callbacks. Settings come from the environment, then .env.',
    )
    .version(VERSION)
    .enablePositionalOptions()
    .showHelpAfterError();
  addServiceCommands(program);
  addSenderCommands(program);
  addDeliveryCommands(program);
  addHandlerCommands(program);
  addRecordCommands(program);
  addOperatorCommands(program);
  return program.commandsGroup('Help:').helpCommand(true);
}
