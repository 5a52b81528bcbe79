import type { IncomingMessage } from 'node:http';
import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { bearerTokenOf } from '../common/bearer-token.js';
import { safeEqual } from '../common/safe-equal.js';
import { ProtocolSettings, quotesHint } from '../config/protocol.settings.js';
import { OneAccessError } from '../protocol/oneaccess.error.js';

/** Admits a request that carries OneAccess's security token. */
@Injectable()
export class BearerTokenGuard implements CanActivate {
  constructor(private readonly settings: ProtocolSettings) {}

  canActivate(context: ExecutionContext): boolean {
    const token = bearerTokenOf(context.switchToHttp().getRequest<IncomingMessage>());
    if (token && this.settings.tokens.some((known) => safeEqual(token, known))) return true;
    const hint = token
      ? (quotesHint('ONEACCESS_TOKEN', this.settings.tokens) ??
        "The token is not ONEACCESS_TOKEN. Enter the same value as OneAccess's security token.")
      : 'The request has no bearer token. Set the security token in OneAccess, and let any proxy pass the Authorization header.';
    throw new OneAccessError('401', 'Invalid request!', hint);
  }
}
