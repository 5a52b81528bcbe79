import { checkExpiry } from '../core/expiry.util.js';
import { assertSecrets, isSecret, matchSecret, type Secrets } from '../core/secrets.util.js';
import { SignatureError } from '../core/signature.error.js';
import { signatureIn, valuesOf } from '../core/url.parser.js';
import { resolveNames, type UrlSignatureOptions } from './url-signature.options.js';
import {
  requestSignature,
  responseHash,
  type ResponseHashInput,
  type UrlRequest,
} from './url-signature.signer.js';
import { canonicalPath, parseUrl } from './url.canonicalizer.js';

export type VerifyUrlInput = UrlRequest &
  Pick<UrlSignatureOptions, 'privateKeys' | 'expiresParameter'>;

export interface UrlSignatureFacts {
  /** Always there when `privateKeys` is a function. */
  publicKey?: string;
  signature: string;
  expiresAt?: Date;
}

/** Resolves with what was signed, or rejects with a `SignatureError`. */
export async function verifyUrl(input: VerifyUrlInput): Promise<UrlSignatureFacts> {
  return (await authenticate(input)).facts;
}

/** The client's check of a response. Throws a `SignatureError` unless `hash` is right. */
export function verifyResponseHash(
  input: ResponseHashInput & { hash: string | null | undefined },
): void {
  if (!input.hash) throw new SignatureError('MISSING_SIGNATURE', 'The response has no hash.');
  matchSecret(input.privateKey, input.hash, () => responseHash(input));
}

/** `verifyUrl`, together with the key that matched, which signs the response. */
export async function authenticate(
  input: VerifyUrlInput,
): Promise<{ facts: UrlSignatureFacts; privateKey: string }> {
  const names = resolveNames(input.names);
  const url = parseUrl(input.url, names, input.refuseAmbiguous);
  refuseHiddenSlash(url.path);
  const signature = signatureIn(url.pairs, names.signature);
  const pairs = url.pairs.filter(([name]) => name !== names.signature);

  const [publicKey, ...otherKeys] = new Set(valuesOf(pairs, names.publicKey));
  if (otherKeys.length > 0) {
    throw new SignatureError('MALFORMED_INPUT', `"${names.publicKey}" names more than one key.`);
  }
  const candidates = await findPrivateKeys(input, publicKey, names.publicKey);
  const privateKey = matchSecret(candidates, signature, (candidate) =>
    requestSignature(input, { ...url, pairs }, candidate),
  );

  const { expiresParameter } = input;
  const expiresAt = expiresParameter
    ? checkExpiry(expiresParameter, valuesOf(pairs, expiresParameter))
    : undefined;
  return { facts: { publicKey, signature, expiresAt }, privateKey };
}

async function findPrivateKeys(
  { privateKeys }: VerifyUrlInput,
  publicKey: string | undefined,
  parameter: string,
): Promise<Secrets> {
  if (typeof privateKeys !== 'function') {
    assertSecrets(privateKeys, 'privateKeys');
    return privateKeys;
  }
  if (publicKey === undefined) {
    throw new SignatureError('MISSING_PARAMETER', `The public key "${parameter}" is missing.`);
  }
  // A look-up in a plain object finds a function under "constructor", and its text is no secret.
  const found = [await privateKeys(publicKey)].flat().filter(isSecret);
  if (found.length === 0) throw new SignatureError('UNKNOWN_KEY', 'The public key is not known.');
  return found;
}

/** Encoding a path again turns `%2F` into `/`, which is one signature for two different routes. */
function refuseHiddenSlash(path: string): void {
  if (/%2f/i.test(path) && canonicalPath(path) !== path) {
    throw new SignatureError(
      'MALFORMED_INPUT',
      'The path mixes %2F with characters that need escaping. Escape them all.',
    );
  }
}
