import { Inject } from '@nestjs/common';
import type { Request } from 'express';
import type { Action } from '../../operations/actions/action.js';
import { Actions } from '../../operations/actions/actions.js';
import { askerOf } from './api-token.guard.js';
import { readInput } from './queries/read-query.js';

/** For a controller with routes that act. Those say who is asking, and leave the rest to `Actions`. */
export abstract class ActionController {
  @Inject() protected readonly actions!: Actions;

  protected async perform<Input extends object, Result>(
    action: Action<Input, Result>,
    request: Request,
  ): Promise<Result> {
    return this.actions.perform(action, askerOf(request), await readInput(request));
  }
}
