import { BodyParserBypass } from './request/body-parser.bypass.js';
import { CallbackLog } from './callback.log.js';
import { EventDispatcher } from './event.dispatcher.js';

export const CALLBACK_PROVIDERS = [BodyParserBypass, CallbackLog, EventDispatcher];
