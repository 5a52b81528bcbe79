import {
  type CallHandler,
  Catch,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  Res,
  type Type,
  UseFilters,
  UseInterceptors,
} from '@nestjs/common';
import { ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import { BaseExceptionFilter, HttpAdapterHost, MetadataScanner } from '@nestjs/core';
import type { Response } from 'express';
import { map, type Observable } from 'rxjs';

/** Sends a route's result, and leaves global interceptors nothing to wrap or to cache. */
@Injectable()
class SendInterceptor implements NestInterceptor {
  constructor(private readonly adapterHost: HttpAdapterHost) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<void> {
    const response = context.switchToHttp().getResponse<Response>();
    return next.handle().pipe(
      map((result) => {
        if (!response.headersSent) this.adapterHost.httpAdapter.reply(response, result);
      }),
    );
  }
}

/** Nest's own answers to errors. A controller's filter goes before a global one. */
@Catch()
class PlainErrorFilter extends BaseExceptionFilter {}

/**
 * Keeps a host's response wrappers and exception filters from a controller's answers, which the
 * console, a probe or a client of the API must be able to read in any application.
 */
export function keepOwnAnswers(controller: Type<object>): void {
  UseInterceptors(SendInterceptor)(controller);
  UseFilters(PlainErrorFilter)(controller);
  const prototype = controller.prototype as object;
  for (const method of new MetadataScanner().getAllMethodNames(prototype)) {
    const parameters = (Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, method) ??
      {}) as object;
    // Nest sends nothing itself for a route that takes the response, so each gets that as a last parameter.
    Res()(prototype, method, Object.keys(parameters).length);
  }
}
