import {
  type CanActivate,
  type ExecutionContext,
  Injectable,
  NotFoundException,
} from '@nestjs/common';
import type { Response } from 'express';
import { Authenticator } from '../../operations/operators/authenticator.js';

const HEADERS = {
  'content-security-policy': [
    "default-src 'self'",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    // The browser itself then refuses to parse a string as HTML.
    "require-trusted-types-for 'script'",
  ].join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  // The files keep their names from release to release, so the browser must ask each time.
  'cache-control': 'no-cache',
};

/** Keeps the console off while nobody could sign in, and confines it in the browser when it is on. */
@Injectable()
export class ConsoleGuard implements CanActivate {
  constructor(private readonly authenticator: Authenticator) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    // Without the database it stays on, since it can then say what is wrong.
    if (!(await this.authenticator.hasOperators().catch(() => true))) {
      throw new NotFoundException('The console is off. Add an operator, or set ADMIN_TOKEN.');
    }
    context.switchToHttp().getResponse<Response>().set(HEADERS);
    return true;
  }
}
