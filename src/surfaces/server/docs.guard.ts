import { type CanActivate, Injectable, NotFoundException } from '@nestjs/common';
import { Authenticator } from '../../operations/operators/authenticator.js';
import { Settings } from '../../platform/config/settings.js';

/** The API's description is there only while the API is. */
@Injectable()
export class DocsGuard implements CanActivate {
  constructor(
    private readonly settings: Settings,
    private readonly authenticator: Authenticator,
  ) {}

  async canActivate(): Promise<boolean> {
    if (this.settings.apiToken || (await this.authenticator.hasOperators())) return true;
    throw new NotFoundException();
  }
}
