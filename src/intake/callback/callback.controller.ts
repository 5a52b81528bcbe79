import {
  Injectable,
  Post,
  Res,
  SetMetadata,
  UseFilters,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import type { Response } from 'express';
import { BearerTokenGuard } from './bearer-token.guard.js';
import { CallbackLog } from './callback.log.js';
import { DecryptionPipe, type OneAccessMessage, SealedBody } from './decryption.pipe.js';
import { EventDispatcher } from './event.dispatcher.js';
import { OneAccessExceptionFilter } from './oneaccess-exception.filter.js';
import { sendReply } from './send-reply.js';
import { SignatureInterceptor } from './signature.interceptor.js';

/** The callback route. Its paths come from the settings: see `ownRoute`. */
// What @nestjs/swagger's @ApiExcludeController() sets, for a host that has it.
@SetMetadata('swagger/apiExcludeController', [true])
@Injectable()
@UseGuards(BearerTokenGuard)
@UseInterceptors(SignatureInterceptor)
@UseFilters(OneAccessExceptionFilter)
export class CallbackController {
  constructor(
    private readonly dispatcher: EventDispatcher,
    private readonly log: CallbackLog,
  ) {}

  @Post()
  async receive(
    @SealedBody(DecryptionPipe) message: OneAccessMessage,
    @Res() response: Response,
  ): Promise<void> {
    this.log.note(response.req, { text: message.text });
    const outcome = await this.dispatcher.dispatch(message);
    sendReply(response, message.reply(outcome.reply));
    this.log.accepted(response.req, outcome);
  }
}
