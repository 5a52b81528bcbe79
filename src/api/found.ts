import { NotFoundError } from '../common/errors.js';

export function found<T>(record: T | null): T {
  if (!record) throw new NotFoundError({ code: 'noSuchRecord' });
  return record;
}
