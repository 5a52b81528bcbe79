import { NotFoundError } from '../../platform/common/errors.js';

export function found<T>(record: T | null): T {
  if (!record) throw new NotFoundError({ code: 'noSuchRecord' });
  return record;
}
