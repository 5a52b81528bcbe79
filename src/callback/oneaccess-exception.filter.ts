import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { Response } from 'express';
import { messageOf, stackOf } from '../common/errors.js';
import { OutageError } from '../database/database.js';
import { OneAccessError } from '../protocol/oneaccess.error.js';
import { CallbackLog } from './callback.log.js';
import { sendReply } from './send-reply.js';

/** Answers every failure with the protocol's body, and logs its cause. */
@Catch()
export class OneAccessExceptionFilter implements ExceptionFilter {
  constructor(private readonly log: CallbackLog) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    const expected = toRefusal(error);
    const refusal = expected ?? new OneAccessError('500', 'Internal error', messageOf(error));
    sendReply(response, { code: refusal.code, message: refusal.message });
    this.log.refused(response.req, refusal, expected ? undefined : stackOf(error));
  }
}

function toRefusal(error: unknown): OneAccessError | undefined {
  if (error instanceof OneAccessError) return error;
  if (error instanceof OutageError) {
    return new OneAccessError('500', 'The receiver is busy, try again later', messageOf(error));
  }
  if (error instanceof HttpException && [401, 403].includes(error.getStatus())) {
    const hint =
      'A guard of the application refused the request. Have it let through whatever isOneAccessRoute(context) is true for.';
    return new OneAccessError('401', 'Invalid request!', hint);
  }
  return undefined;
}
