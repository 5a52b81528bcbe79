import { assertSecrets, matchSecret, type Secrets } from '../core/secrets.util.js';
import { decodeHeader } from './header.codec.js';
import { hmac, type SsofyMessage, stringToSign } from './ssofy.signer.js';

export interface VerifySsofyInput extends SsofyMessage {
  /** The `Signature` header. */
  header: string | null | undefined;
  secrets: Secrets;
}

export interface SsofyFacts {
  path: string;
  /** The query and the body, as they were merged for signing. */
  params: unknown;
  /** The hash in the header. */
  signature: string;
  salt: string;
}

/** Checks a request or a response. Gives what was signed, or throws a `SignatureError`. */
export function verifySsofySignature(input: VerifySsofyInput): SsofyFacts {
  return authenticate(input).facts;
}

/** `verifySsofySignature`, together with the secret that matched, which signs the response. */
export function authenticate(input: VerifySsofyInput): { facts: SsofyFacts; secret: string } {
  assertSecrets(input.secrets, 'secrets');
  const { hash, salt } = decodeHeader(input.header);
  const text = stringToSign(input, salt);
  const secret = matchSecret(input.secrets, hash, (candidate) => hmac(candidate, text));
  return { facts: { path: input.path, params: input.params, signature: hash, salt }, secret };
}
