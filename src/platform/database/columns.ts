import type { ColumnOptions } from 'typeorm';

/** pg reads a bigint as text. Ours are counters and milliseconds, far below 2^53. */
export const BIG_INTEGER = {
  type: 'bigint',
  transformer: {
    from: (value: string | number | null) => (value === null ? null : Number(value)),
    to: (value: unknown) => value,
  },
} satisfies ColumnOptions;

/** A key that the database counts up. */
export const SERIAL = { ...BIG_INTEGER, insert: false } satisfies ColumnOptions;
