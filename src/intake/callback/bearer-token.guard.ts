import type { IncomingMessage } from 'node:http';
import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { bearerTokenOf } from '../../platform/common/bearer-token.js';
import type { Message } from '../../platform/common/messages/message.js';
import { ProtocolSettings, quotesHint } from '../../platform/config/protocol.settings.js';
import { HintedError } from '../../protocol/hinted.error.js';
import { hasToken } from './request/authenticate.js';

/** Admits a request that carries OneAccess's security token. */
@Injectable()
export class BearerTokenGuard implements CanActivate {
  constructor(private readonly settings: ProtocolSettings) {}

  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest<IncomingMessage>();
    if (hasToken(request, this.settings)) return true;
    const hint: Message = bearerTokenOf(request)
      ? (quotesHint('ONEACCESS_TOKEN', this.settings.tokens) ?? { code: 'tokenWrong' })
      : { code: 'tokenMissing' };
    throw new HintedError('401', 'Invalid request!', hint);
  }
}
