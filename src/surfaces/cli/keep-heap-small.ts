import { setFlagsFromString } from 'node:v8';

/**
 * For a command that holds a whole table. Where memory is plentiful, V8 lets the heap grow to
 * several times what is in use: some 400 MB for 100,000 rows that take 60.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=50');
}
