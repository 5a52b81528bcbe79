import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { Response } from 'express';
import { codedMessageOf, messageOf, stackOf } from '../../platform/common/errors.js';
import { OutageError } from '../../platform/database/database.js';
import { HintedError } from '../../protocol/hinted.error.js';
import { OneAccessError } from '../../protocol/oneaccess.error.js';
import { CallbackLog } from './callback.log.js';
import { sendReply } from './send-reply.js';

/** Answers every failure with the protocol's body, and logs its cause. */
@Catch()
export class OneAccessExceptionFilter implements ExceptionFilter {
  constructor(private readonly log: CallbackLog) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    const expected = toRefusal(error);
    const refusal = expected ?? new HintedError('500', 'Internal error', codedMessageOf(error));
    sendReply(response, { code: refusal.code, message: refusal.message });
    this.log.refused(response.req, refusal, expected ? undefined : stackOf(error));
  }
}

function toRefusal(error: unknown): OneAccessError | undefined {
  if (error instanceof OneAccessError) return error;
  if (error instanceof OutageError) {
    const hint = { code: 'databaseUnavailable', cause: messageOf(error.cause) } as const;
    return new HintedError('500', 'The receiver is busy, try again later', hint);
  }
  if (error instanceof HttpException && [401, 403].includes(error.getStatus())) {
    return new HintedError('401', 'Invalid request!', { code: 'guardRefused' });
  }
  return undefined;
}
