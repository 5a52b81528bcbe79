import {
  applyDecorators,
  Controller,
  UseGuards,
  UseInterceptors,
  UsePipes,
  ValidationPipe,
  VERSION_NEUTRAL,
} from '@nestjs/common';
import { ApiBearerAuth, ApiResponse, ApiTags } from '@nestjs/swagger';
import { ApiErrorInterceptor } from './api-error.interceptor.js';
import { Access, ApiTokenGuard } from './api-token.guard.js';

/** A controller under `/api/v1`, with its token check, validation and OpenAPI entries. */
export function ApiController(resource: string, access: 'read' | 'admin'): ClassDecorator {
  // An unknown parameter is refused: a mistyped filter would otherwise list everything.
  const validation = { transform: true, whitelist: true, forbidNonWhitelisted: true };
  const token = access === 'admin' ? 'ADMIN_TOKEN' : 'API_TOKEN or ADMIN_TOKEN';
  return applyDecorators(
    Controller({ path: `api/v1/${resource}`, version: VERSION_NEUTRAL }),
    Access(access),
    UseGuards(ApiTokenGuard),
    UseInterceptors(ApiErrorInterceptor),
    UsePipes(new ValidationPipe({ ...validation, stopAtFirstError: true })),
    ApiTags(resource),
    ApiBearerAuth(),
    ApiResponse({ status: 400, description: 'A bad parameter, which the message names' }),
    ApiResponse({ status: 401, description: `The route needs ${token}` }),
  );
}
