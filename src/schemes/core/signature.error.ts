export type SignatureErrorCode =
  | 'MISSING_SIGNATURE'
  | 'MALFORMED_SIGNATURE'
  | 'INVALID_SIGNATURE'
  | 'UNKNOWN_KEY'
  | 'MISSING_PARAMETER'
  | 'MALFORMED_INPUT'
  | 'UNSIGNED_INPUT'
  | 'UNREADABLE_BODY'
  | 'UNKNOWN_ENVIRONMENT'
  | 'ENVIRONMENT_NOT_ALLOWED'
  | 'EXPIRED'
  | 'REPLAYED';

/**
 * A message that cannot be signed, or fails verification. Guards send `code` and `message` to the
 * caller, so neither ever holds a secret or the expected signature.
 */
export class SignatureError extends Error {
  override readonly name = 'SignatureError';

  constructor(
    readonly code: SignatureErrorCode,
    message: string,
  ) {
    super(message);
  }
}
