import { applyDecorators, Controller, type Type, UseGuards, UseInterceptors } from '@nestjs/common';
import { PATH_METADATA } from '@nestjs/common/constants.js';
import { ApiErrorInterceptor } from './api-error.interceptor.js';
import { Access, ApiTokenGuard } from './api-token.guard.js';

export const DEFAULT_API_PATH = 'api/v1';

export function resourceOf(controller: Type): string {
  return Reflect.getMetadata(PATH_METADATA, controller) as string;
}

/** A controller under the API's path, with its token check and its errors' statuses. */
export function ApiController(resource: string, access: 'read' | 'admin'): ClassDecorator {
  return applyDecorators(
    Controller(resource),
    Access(access),
    UseGuards(ApiTokenGuard),
    UseInterceptors(ApiErrorInterceptor),
  );
}
