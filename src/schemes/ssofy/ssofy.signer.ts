import { createHmac, randomBytes } from 'node:crypto';
import { assertSecret } from '../core/secrets.util.js';
import { SignatureError } from '../core/signature.error.js';
import { assertSalt, encodeHeader, type SaltedHash } from './header.codec.js';
import { resolveDialect, type SsofyDialect } from './ssofy.dialects.js';
import { serializeValues } from './values.serializer.js';

export interface SsofyMessage {
  /** The path of the request, with no host or query. */
  path: string;
  /** A request's query and body in one object, or a response's parsed JSON. */
  params: unknown;
  dialect?: SsofyDialect;
}

export interface SsofySignatureInput extends SsofyMessage {
  secret: string;
  /** 6 to 32 characters. Default: a random one. */
  salt?: string;
}

/** Signs a request or a response. Send `header` as the `Signature` header. */
export function ssofySignature(input: SsofySignatureInput): SaltedHash & { header: string } {
  const { secret, salt = randomBytes(12).toString('hex') } = input;
  assertSecret(secret, 'secret');
  assertSalt(salt);
  const hash = hmac(secret, stringToSign(input, salt));
  return { hash, salt, header: encodeHeader({ hash, salt }) };
}

export function stringToSign({ path, params, dialect: name }: SsofyMessage, salt: string): string {
  if (!/^(\/[^?#]*)?$/.test(path)) {
    throw new SignatureError(
      'MALFORMED_INPUT',
      'The path must start with "/" and have no query. The query belongs in the parameters.',
    );
  }
  const dialect = resolveDialect(name);
  return dialect.formatPath(path) + serializeValues(params, dialect) + salt;
}

export function hmac(secret: string, text: string): string {
  return createHmac('sha256', secret).update(text).digest('hex');
}
