const MAX_PEOPLE = 5;
const MAX_SHARE = 0.1;

/** Whether a comparison would change so many of them at once that it needs `force`. */
export function isTooMany(count: number, total: number): boolean {
  return count > MAX_PEOPLE && count > total * MAX_SHARE;
}
