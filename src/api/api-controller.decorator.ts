import {
  applyDecorators,
  Controller,
  UseGuards,
  UseInterceptors,
  VERSION_NEUTRAL,
} from '@nestjs/common';
import { ApiErrorInterceptor } from './api-error.interceptor.js';
import { Access, ApiTokenGuard } from './api-token.guard.js';

/** A controller under `/api/v1`, with its token check and its errors' statuses. */
export function ApiController(resource: string, access: 'read' | 'admin'): ClassDecorator {
  return applyDecorators(
    Controller({ path: `api/v1/${resource}`, version: VERSION_NEUTRAL }),
    Access(access),
    UseGuards(ApiTokenGuard),
    UseInterceptors(ApiErrorInterceptor),
  );
}
