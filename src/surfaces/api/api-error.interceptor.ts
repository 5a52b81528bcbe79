import { STATUS_CODES } from 'node:http';
import {
  BadGatewayException,
  BadRequestException,
  type CallHandler,
  ConflictException,
  type ExecutionContext,
  ForbiddenException,
  GoneException,
  Injectable,
  type NestInterceptor,
  NotFoundException,
  ServiceUnavailableException,
} from '@nestjs/common';
import { catchError, type Observable } from 'rxjs';
import { ListingError } from '../../intake/reconciliation/listing.interface.js';
import { RoleError } from '../../operations/actions/actions.js';
import {
  type CodedError,
  InputError,
  NotFoundError,
  StateError,
} from '../../platform/common/errors.js';
import type { Message } from '../../platform/common/messages/message.js';
import { OutageError } from '../../platform/database/database.js';
import { PageQueryError } from '../../platform/database/page.js';
import { FeedGapError } from '../../records/journal/journal.reader.js';

interface ApiError {
  statusCode: number;
  /** For bad parameters, one for each. */
  message: string | string[];
  /** @example "Bad Request" */
  error?: string;
  codedMessage?: Message;
}

/** Gives the services' errors their HTTP statuses. */
@Injectable()
export class ApiErrorInterceptor implements NestInterceptor {
  intercept(_: ExecutionContext, next: CallHandler): Observable<unknown> {
    return next.handle().pipe(
      catchError((error: unknown) => {
        if (error instanceof PageQueryError) throw new BadRequestException([error.message]);
        if (error instanceof InputError) throw new BadRequestException(error.faults);
        if (error instanceof RoleError) throw new ForbiddenException(bodyOf(error, 403));
        if (error instanceof NotFoundError) throw new NotFoundException(bodyOf(error, 404));
        if (error instanceof StateError) throw new ConflictException(bodyOf(error, 409));
        if (error instanceof ListingError) throw new BadGatewayException(bodyOf(error, 502));
        if (error instanceof FeedGapError) throw new GoneException(error.message);
        if (error instanceof OutageError) throw new ServiceUnavailableException(error.message);
        throw error;
      }),
    );
  }
}

/** Nest's usual body, and the message's code. */
function bodyOf({ message, coded }: CodedError, statusCode: number): ApiError {
  return { message, error: STATUS_CODES[statusCode], statusCode, codedMessage: coded };
}
