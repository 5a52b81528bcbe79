import { NotFoundError } from '../../platform/common/errors.js';

export const NOT_FOUND = { 404: 'Unknown or deleted' };

export function found<T>(record: T | null): T {
  if (!record) throw new NotFoundError({ code: 'noSuchRecord' });
  return record;
}
