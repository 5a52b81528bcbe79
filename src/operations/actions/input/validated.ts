import type { Type } from '@nestjs/common';
import { plainToInstance } from 'class-transformer';
import { validateSync } from 'class-validator';
import { InputError } from '../../../platform/common/errors.js';

export function validated<Input extends object>(Class: Type<Input>, given: object): Input {
  const present = Object.entries(given).filter(([, value]) => value !== undefined);
  const input = plainToInstance(Class, Object.fromEntries(present));
  // An unknown parameter is refused: a mistyped filter would otherwise list everything.
  const errors = validateSync(input, {
    whitelist: true,
    forbidNonWhitelisted: true,
    forbidUnknownValues: false,
    stopAtFirstError: true,
  });
  if (errors.length === 0) return input;
  throw new InputError(errors.flatMap(({ constraints = {} }) => Object.values(constraints)));
}
