import { applyDecorators, type Type } from '@nestjs/common';
import { Transform } from 'class-transformer';
import {
  IsBoolean,
  IsIn,
  IsInt,
  IsOptional,
  IsString,
  Matches,
  Max,
  Min,
  ValidateBy,
} from 'class-validator';
import { toFlag } from '../../../intake/events/payload.decorators.js';

const PARAMETERS = Symbol('PARAMETERS');
const TEXT = { type: 'string' };

/** A query class's OpenAPI parameters, with those that it inherits. */
export function parametersOf(Query: Type): object[] {
  return (Reflect.getMetadata(PARAMETERS, Query) ?? []) as object[];
}

function Described(schema: object, description: string): PropertyDecorator {
  return ({ constructor }, name) => {
    const parameter = { name, in: 'query', required: false, description, schema };
    Reflect.defineMetadata(
      PARAMETERS,
      [...parametersOf(constructor as Type), parameter],
      constructor,
    );
  };
}

export function TextParameter(description: string, maxLength = 255): PropertyDecorator {
  return applyDecorators(RequiredTextParameter(description, maxLength), IsOptional());
}

export function RequiredTextParameter(description: string, maxLength = 255): PropertyDecorator {
  return applyDecorators(
    Described(TEXT, description),
    Matches(new RegExp(`^[^\\0]{0,${maxLength}}$`, 'u'), {
      message: `$property must be given once, as text of at most ${maxLength} characters without NUL`,
    }),
  );
}

/** One that may be given several times. */
export function TextsParameter(description: string): PropertyDecorator {
  return applyDecorators(
    Described({ type: 'array', items: TEXT }, description),
    Transform(({ value }: { value: unknown }) => [value].flat()),
    IsOptional(),
    Matches(/^[^\0]*$/, { each: true, message: '$property must be text without NUL' }),
  );
}

/** It stays as it was typed, for `readPeriod`. */
export function TimeParameter(description: string): PropertyDecorator {
  return applyDecorators(
    Described({ ...TEXT, example: '2026-01-31T09:00:00Z' }, description),
    IsOptional(),
    IsString({ message: '$property must be given once' }),
  );
}

export function FlagParameter(description: string): PropertyDecorator {
  return applyDecorators(
    Described({ type: 'boolean' }, description),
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
    Described({ type: 'integer', minimum, maximum }, description),
    Transform(({ value }: { value: unknown }) => toInteger(value)),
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
    Described({ ...TEXT, enum: choices }, description),
    IsOptional(),
    IsIn(choices),
  );
}

/** The number of a delivery or a refusal. It is part of a route's path, so it is not described. */
export function NumberOf(noun: string): PropertyDecorator {
  return applyDecorators(
    Transform(({ value }: { value: unknown }) => toInteger(value)),
    Max(Number.MAX_SAFE_INTEGER, { message: `$property must be a ${noun}'s number` }),
  );
}

/** If it is given, that other parameter must be on. */
export function Needs(other: string): PropertyDecorator {
  return ValidateBy({
    name: 'needs',
    validator: {
      validate: (value, context) => !value || Boolean(Reflect.get(context?.object ?? {}, other)),
      defaultMessage: () => `$property needs ${other}`,
    },
  });
}

function toInteger(value: unknown): unknown {
  return typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
}
