import { applyDecorators } from '@nestjs/common';
import { Transform, Type } from 'class-transformer';
import { IsArray, IsBoolean, IsNotEmpty, IsOptional, IsString, MaxLength } from 'class-validator';
import { isEmpty } from '../../records/directory/merge.js';
import { MAX_ID_LENGTH } from '../../records/directory/records.js';

const MAX_TEXT_LENGTH = 255;

const FLAGS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);

interface TextOptions {
  required?: boolean;
  maxLength?: number;
}

export function TextField(options: TextOptions = {}): PropertyDecorator {
  const { required = false, maxLength = MAX_TEXT_LENGTH } = options;
  return applyDecorators(
    Read(digitsAsText),
    required ? IsNotEmpty({ message: '$property is required' }) : IsOptional(),
    IsString({ message: '$property must be text' }),
    MaxLength(maxLength, { message: `$property is longer than ${maxLength} characters` }),
  );
}

export function IdField(options: Pick<TextOptions, 'required'> = {}): PropertyDecorator {
  return TextField({ ...options, maxLength: MAX_ID_LENGTH });
}

export function IdListField(): PropertyDecorator {
  const message = `$property must be a list of ids, each of at most ${MAX_ID_LENGTH} characters`;
  return applyDecorators(
    Read((value) => {
      if (isEmpty(value)) return null;
      return Array.isArray(value) ? value.filter((id) => !isEmpty(id)).map(digitsAsText) : value;
    }),
    IsOptional(),
    IsArray({ message }),
    MaxLength(MAX_ID_LENGTH, { each: true, message }),
  );
}

export function FlagField(): PropertyDecorator {
  return applyDecorators(
    Read((value) => (isEmpty(value) ? null : toFlag(value))),
    IsOptional(),
    IsBoolean({ message: '$property must be true or false' }),
  );
}

/** A boolean for any of its spellings. Anything else is left as it is, for validation to refuse. */
export function toFlag(value: unknown): unknown {
  const text = digitsAsText(value);
  return typeof text === 'string' ? (FLAGS.get(text.trim().toLowerCase()) ?? value) : value;
}

function Read(convert: (value: unknown) => unknown): PropertyDecorator {
  return applyDecorators(
    // Left to guess a value's class, class-transformer would call a `constructor` field in it.
    Type(() => Object),
    Transform(({ value }: { value: unknown }) => convert(value)),
  );
}

export function digitsAsText(value: unknown): unknown {
  return typeof value === 'number' ? String(value) : value;
}
