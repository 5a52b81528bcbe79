import { safeEqual } from '../../platform/common/safe-equal.js';
import { SignatureError } from './signature.error.js';

/** One secret, or several that are all valid during a rotation. */
export type Secrets = string | readonly string[];

export function isSecret(value: unknown): value is string {
  return typeof value === 'string' && value.trim() !== '';
}

/** Takes `unknown`, because the usual fault is an unset environment variable. */
export function assertSecret(secret: unknown, option: string): void {
  if (!isSecret(secret)) {
    throw new TypeError(`"${option}" is empty or not a string. Anyone can sign with no secret.`);
  }
}

export function assertSecrets(secrets: unknown, option: string): void {
  const list: unknown[] = [secrets].flat();
  if (list.length === 0) throw new TypeError(`"${option}" is empty. Give at least one secret.`);
  for (const secret of list) assertSecret(secret, option);
}

/** Finds the secret that made `signature`. All are tried, so the time taken tells nothing. */
export function matchSecret(
  secrets: Secrets,
  signature: string,
  sign: (secret: string) => string,
): string {
  const [match] = [secrets].flat().filter((secret) => safeEqual(sign(secret), signature));
  if (match === undefined) {
    throw new SignatureError(
      'INVALID_SIGNATURE',
      'The signature does not match: a signed value was changed, or the secret is not the same.',
    );
  }
  return match;
}
