import {
  BadGatewayException,
  BadRequestException,
  ConflictException,
  GoneException,
  Injectable,
  NotFoundException,
  ServiceUnavailableException,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { catchError, type Observable } from 'rxjs';
import { NotFoundError, StateError } from '../common/errors.js';
import { OutageError } from '../database/database.js';
import { PageQueryError } from '../database/page.js';
import { FeedGapError } from '../journal/journal.reader.js';
import { ListingError } from '../reconciliation/listing.interface.js';

/** Gives the services' errors their HTTP statuses. */
@Injectable()
export class ApiErrorInterceptor implements NestInterceptor {
  intercept(_: ExecutionContext, next: CallHandler): Observable<unknown> {
    return next.handle().pipe(
      catchError((error: unknown) => {
        if (error instanceof PageQueryError) throw new BadRequestException([error.message]);
        if (error instanceof NotFoundError) throw new NotFoundException(error.message);
        if (error instanceof StateError) throw new ConflictException(error.message);
        if (error instanceof ListingError) throw new BadGatewayException(error.message);
        if (error instanceof FeedGapError) throw new GoneException(error.message);
        if (error instanceof OutageError) throw new ServiceUnavailableException(error.message);
        throw error;
      }),
    );
  }
}
