const MAX_PEOPLE = 5;
const ONE_IN = 10;

/** How many of so many people a comparison may change at once without `force`. */
export function applyLimitOf(total: number): number {
  return Math.max(MAX_PEOPLE, Math.floor(total / ONE_IN));
}
