import { parse } from 'node:querystring';
import { BadRequestException, type Type } from '@nestjs/common';
import { plainToInstance } from 'class-transformer';
import { validateSync } from 'class-validator';
import type { Request } from 'express';

/** Not `@Query()`: a host's global pipes and query parser would have their say first. */
export function readQuery<Query extends object>(
  { originalUrl }: Request,
  Class: Type<Query>,
): Query {
  const [, text = ''] = /\?(.*)/s.exec(originalUrl) ?? [];
  const query = plainToInstance(Class, { ...parse(text) });
  // An unknown parameter is refused: a mistyped filter would otherwise list everything.
  const errors = validateSync(query, {
    whitelist: true,
    forbidNonWhitelisted: true,
    stopAtFirstError: true,
  });
  if (errors.length === 0) return query;
  throw new BadRequestException(
    errors.flatMap(({ constraints = {} }) => Object.values(constraints)),
  );
}

/** Not `@Param()`, for the same reason. */
export function readParameter({ params }: Request, name: string): string {
  return String(params[name]);
}
