import type { IncomingMessage } from 'node:http';
import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { bearerTokenOf } from '../common/bearer-token.js';
import { ProtocolSettings, quotesHint } from '../config/protocol.settings.js';
import { OneAccessError } from '../protocol/oneaccess.error.js';
import { hasToken } from './authenticate.js';

/** Admits a request that carries OneAccess's security token. */
@Injectable()
export class BearerTokenGuard implements CanActivate {
  constructor(private readonly settings: ProtocolSettings) {}

  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest<IncomingMessage>();
    if (hasToken(request, this.settings)) return true;
    const hint = bearerTokenOf(request)
      ? (quotesHint('ONEACCESS_TOKEN', this.settings.tokens) ??
        "The token is not ONEACCESS_TOKEN. Enter the same value as OneAccess's security token.")
      : 'The request has no bearer token. Set the security token in OneAccess, and let any proxy pass the Authorization header.';
    throw new OneAccessError('401', 'Invalid request!', hint);
  }
}
