import { SignatureError } from './signature.error.js';

/**
 * Reads a signed deadline, and refuses one that has passed. The width is fixed so that a time in
 * milliseconds, or a digit borrowed from a neighbouring value, cannot add centuries.
 */
export function checkExpiry(name: string, values: readonly string[]): Date {
  const [seconds, ...others] = values;
  if (seconds === undefined) {
    throw new SignatureError('MISSING_PARAMETER', `The expiry parameter "${name}" is missing.`);
  }
  if (others.length > 0 || !/^\d{10}$/.test(seconds)) {
    throw new SignatureError(
      'MALFORMED_INPUT',
      `The parameter "${name}" must be one Unix time in seconds, of ten digits.`,
    );
  }
  const expiresAt = new Date(Number(seconds) * 1000);
  if (expiresAt.getTime() <= Date.now()) {
    throw new SignatureError('EXPIRED', `The signature expired at ${expiresAt.toISOString()}.`);
  }
  return expiresAt;
}
