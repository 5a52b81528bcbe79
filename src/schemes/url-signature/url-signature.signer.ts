import { createHash } from 'node:crypto';
import { assertSecret } from '../core/secrets.util.js';
import { SignatureError } from '../core/signature.error.js';
import { type Pair, valuesOf } from '../core/url.parser.js';
import {
  type Algorithm,
  resolveAlgorithm,
  resolveNames,
  type UrlSignatureFormat,
} from './url-signature.options.js';
import { canonicalPath, type ParsedUrl, parseUrl, stringToSign } from './url.canonicalizer.js';

export interface UrlRequest extends UrlSignatureFormat {
  method: string;
  url: string;
  /** The exact bytes, or text that is sent as UTF-8. */
  body?: string | Uint8Array;
}

export interface ResponseHashInput {
  body: string | Uint8Array;
  /** Leave it out if the request named none. */
  publicKey?: string;
  privateKey: string;
  algorithm?: Algorithm;
}

/** Gives `url` with its signature as the last parameter. */
export function signUrl(input: UrlRequest & { privateKey: string }): string {
  assertSecret(input.privateKey, 'privateKey');
  const names = resolveNames(input.names);
  const url = parseUrl(input.url, names, input.refuseAmbiguous);
  if (valuesOf(url.pairs, names.signature).length > 0) {
    throw new SignatureError('MALFORMED_INPUT', `The URL already has "${names.signature}".`);
  }
  const signature = requestSignature(input, url, input.privateKey);
  const query = input.url.includes('?') ? `${url.query}&` : '';
  const name = encodeURIComponent(names.signature);
  return `${url.origin}${sendablePath(url.path)}?${query}${name}=${signature}`;
}

/** The value of a response's hash header. */
export function responseHash(input: ResponseHashInput): string {
  const { body, publicKey, privateKey, algorithm } = input;
  assertSecret(privateKey, 'privateKey');
  const keys = publicKey === undefined ? privateKey : `${publicKey}:${privateKey}`;
  return digest(algorithm, body, `:${keys}`);
}

export function requestSignature(request: UrlRequest, url: ParsedUrl, privateKey: string): string {
  const { method, body = '', algorithm } = request;
  if (typeof body !== 'string' && !ArrayBuffer.isView(body)) {
    throw new TypeError('"body" must be the text or bytes that are sent. Serialise it first.');
  }
  const names = resolveNames(request.names);
  const pairs: Pair[] = [...url.pairs, [names.privateKey, privateKey]];
  if (body.length > 0) pairs.push([names.bodyHash, digest(algorithm, body)]);
  return digest(algorithm, stringToSign(method, { ...url, pairs }));
}

/** The path as written, unless `fetch` would escape it into one that signs differently. */
function sendablePath(path: string): string {
  const signed = canonicalPath(path);
  return canonicalPath(new URL(`http://host${path}`).pathname) === signed ? path : signed;
}

function digest(algorithm: Algorithm | undefined, ...parts: (string | Uint8Array)[]): string {
  const hash = createHash(resolveAlgorithm(algorithm));
  for (const part of parts) hash.update(part);
  return hash.digest('hex');
}
