import { applyDecorators } from '@nestjs/common';
import { ApiPropertyOptional } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
import { IsBoolean, IsIn, IsInt, IsOptional, Matches, Max, Min } from 'class-validator';
import { toFlag } from '../events/payload.decorators.js';

export function TextParameter(description: string, maxLength = 255): PropertyDecorator {
  return applyDecorators(
    ApiPropertyOptional({ type: String, description }),
    IsOptional(),
    Matches(new RegExp(`^[^\\0]{0,${maxLength}}$`, 'u'), {
      message: `$property must be given once, as text of at most ${maxLength} characters without NUL`,
    }),
  );
}

export function FlagParameter(description: string): PropertyDecorator {
  return applyDecorators(
    ApiPropertyOptional({ type: Boolean, description }),
    Transform(({ value }: { value: unknown }) => toFlag(value)),
    IsOptional(),
    IsBoolean({ message: '$property must be true or false' }),
  );
}

export function IntegerParameter(
  description: string,
  minimum: number,
  maximum = Number.MAX_SAFE_INTEGER,
): PropertyDecorator {
  const message = `$property must be a whole number from ${minimum} to ${maximum}`;
  return applyDecorators(
    ApiPropertyOptional({ type: 'integer', description, minimum, maximum }),
    Transform(({ value }: { value: unknown }) =>
      typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value,
    ),
    IsOptional(),
    IsInt({ message }),
    Min(minimum, { message }),
    Max(maximum, { message }),
  );
}

export function ChoiceParameter(
  description: string,
  choices: readonly string[],
): PropertyDecorator {
  return applyDecorators(
    ApiPropertyOptional({ enum: [...choices], description }),
    IsOptional(),
    IsIn(choices),
  );
}
