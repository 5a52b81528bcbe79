import {
  type CanActivate,
  type ExecutionContext,
  ForbiddenException,
  Injectable,
  NotFoundException,
  ServiceUnavailableException,
  UnauthorizedException,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Request, Response } from 'express';
import type { Asker } from '../../operations/actions/action.js';
import { Authenticator } from '../../operations/operators/authenticator.js';
import { bearerTokenOf } from '../../platform/common/bearer-token.js';
import { safeEqual } from '../../platform/common/safe-equal.js';
import { Settings } from '../../platform/config/settings.js';

export const Access = Reflector.createDecorator<'read' | 'admin'>();

const askers = new WeakMap<Request, Asker>();

/** Who sent a request to a route that is for operators. */
export function askerOf(request: Request): Asker {
  return askers.get(request) as Asker;
}

/** `API_TOKEN` reads the directory, and an operator's token or `ADMIN_TOKEN` everything. With none of them there is no API. */
@Injectable()
export class ApiTokenGuard implements CanActivate {
  constructor(
    private readonly settings: Settings,
    private readonly authenticator: Authenticator,
    private readonly reflector: Reflector,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const { apiToken } = this.settings;
    const response = context.switchToHttp().getResponse<Response>();
    response.setHeader('cache-control', 'no-store');
    const token = bearerTokenOf(response.req) ?? '';
    if (apiToken && safeEqual(token, apiToken)) {
      if (this.reflector.get(Access, context.getClass()) === 'read') return true;
      throw new ForbiddenException("This route needs an operator's token, or ADMIN_TOKEN.");
    }
    const operator = await orUnavailable(this.authenticator.operatorWith(token));
    if (operator) {
      const { name: actor, userId: actorUserId, role } = operator;
      askers.set(response.req, { actor, actorUserId, via: 'api', role });
      return true;
    }
    if (!apiToken && !(await orUnavailable(this.authenticator.hasOperators()))) {
      throw new NotFoundException(
        'The API is off. Add an operator, or set API_TOKEN or ADMIN_TOKEN.',
      );
    }
    const error = token ? ', error="invalid_token"' : '';
    response.setHeader('www-authenticate', `Bearer realm="oneaccess-receiver"${error}`);
    throw new UnauthorizedException(
      "Send an operator's token, API_TOKEN or ADMIN_TOKEN as a bearer token.",
    );
  }
}

/** Not 401, at which the console would sign a rightful operator out. */
function orUnavailable<T>(read: Promise<T>): Promise<T> {
  return read.catch(() => {
    throw new ServiceUnavailableException('The database is unavailable');
  });
}
