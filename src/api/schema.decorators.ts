import { applyDecorators, type Type } from '@nestjs/common';
import { ApiExtraModels, ApiOkResponse, ApiProperty, getSchemaPath } from '@nestjs/swagger';

export function NullableText(description?: string): PropertyDecorator {
  return ApiProperty({ type: String, nullable: true, description });
}

export function Time(
  options: { nullable?: boolean; description?: string } = {},
): PropertyDecorator {
  return ApiProperty({ type: String, format: 'date-time', ...options });
}

export function OpenObject(description: string): PropertyDecorator {
  return ApiProperty({ type: 'object', additionalProperties: true, description });
}

export function ApiPageResponse(item: Type): MethodDecorator {
  return applyDecorators(
    ApiExtraModels(item),
    ApiOkResponse({
      schema: {
        type: 'object',
        required: ['items', 'nextCursor'],
        properties: {
          items: { type: 'array', items: { $ref: getSchemaPath(item) } },
          nextCursor: { type: 'string', nullable: true, description: 'Null on the last page' },
        },
      },
    }),
  );
}
