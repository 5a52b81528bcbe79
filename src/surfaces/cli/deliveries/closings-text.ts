import { counted } from '../../../platform/common/text.js';

/** For the end of a report, which must not read as if all were well. */
export function describeClosings(count: number): string[] {
  return count > 0
    ? [
        `${counted(count, 'closing is', 'closings are')} still to come. The command status says if that needs a person.`,
      ]
    : [];
}
