import { CallbackLog } from './callback.log.js';
import { EventDispatcher } from './event.dispatcher.js';
import { BodyParserBypass } from './request/body-parser.bypass.js';

export const CALLBACK_PROVIDERS = [BodyParserBypass, CallbackLog, EventDispatcher];
