import {
  type CanActivate,
  type ExecutionContext,
  ForbiddenException,
  Injectable,
  NotFoundException,
  UnauthorizedException,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Response } from 'express';
import { bearerTokenOf } from '../../platform/common/bearer-token.js';
import { safeEqual } from '../../platform/common/safe-equal.js';
import { Settings } from '../../platform/config/settings.js';

export const Access = Reflector.createDecorator<'read' | 'admin'>();

/** `API_TOKEN` reads, `ADMIN_TOKEN` also operates, and with neither set there is no API. */
@Injectable()
export class ApiTokenGuard implements CanActivate {
  constructor(
    private readonly settings: Settings,
    private readonly reflector: Reflector,
  ) {}

  canActivate(context: ExecutionContext): boolean {
    const { apiToken, adminToken } = this.settings;
    if (!apiToken && !adminToken) {
      throw new NotFoundException('The API is off. Set API_TOKEN or ADMIN_TOKEN.');
    }
    const response = context.switchToHttp().getResponse<Response>();
    response.setHeader('cache-control', 'no-store');
    const token = bearerTokenOf(response.req) ?? '';
    if (adminToken && safeEqual(token, adminToken)) return true;
    if (apiToken && safeEqual(token, apiToken)) {
      if (this.reflector.get(Access, context.getClass()) === 'read') return true;
      throw new ForbiddenException('This route needs ADMIN_TOKEN.');
    }
    const error = token ? ', error="invalid_token"' : '';
    response.setHeader('www-authenticate', `Bearer realm="oneaccess-receiver"${error}`);
    throw new UnauthorizedException('Send API_TOKEN or ADMIN_TOKEN as a bearer token.');
  }
}
