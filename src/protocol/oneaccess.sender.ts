import { text as readText } from 'node:stream/consumers';
import { httpRequest } from '../platform/common/http-request.js';
import { isObject } from '../platform/common/json.js';
import { type Algorithm, type Cipher, decrypt, encrypt, PLAINTEXT } from './ciphers.js';
import type { Envelope, Reply } from './envelope.js';
import { LETTERS, randomText } from './random-text.js';
import { sign } from './signature.js';

const TIMEOUT_MS = 30_000;

export interface OneAccessSenderOptions {
  /** The callback URL. */
  url: string;
  token: string;
  /** Without one, requests are not signed. */
  signatureKey?: string;
  /** Without one, requests are not encrypted. */
  encryptionKey?: string;
  /** @default 'GCM' */
  algorithm?: Algorithm;
}

/** A reply whose `data` has been decrypted. */
export interface OpenedReply extends Reply {
  /** The record's id, where `data` is `{"id":"..."}`. */
  id?: string;
}

type Stamp = Partial<Pick<Envelope, 'nonce' | 'timestamp'>>;

/** Plays OneAccess against a receiver. */
export class OneAccessSender {
  readonly #options: OneAccessSenderOptions;
  readonly #cipher: Cipher;

  constructor(options: OneAccessSenderOptions) {
    const { algorithm = 'GCM', encryptionKey: key } = options;
    this.#options = options;
    this.#cipher = key ? { algorithm, key } : PLAINTEXT;
  }

  /** Sends one event. A refusal is a reply like any other; an answer outside the protocol throws. */
  send(eventType: string, message: object | string, stamp?: Stamp): Promise<OpenedReply> {
    return this.post(this.envelope(eventType, message, stamp));
  }

  /** Encrypts and signs a request without sending it. A string is taken as the message's text. */
  envelope(eventType: string, message: object | string, stamp: Stamp = {}): Envelope {
    const { nonce = randomText(16, LETTERS), timestamp = Date.now() } = stamp;
    const text = typeof message === 'string' ? message : JSON.stringify(message);
    const fields = { nonce, timestamp, eventType, data: encrypt(text, this.#cipher) };
    const { signatureKey } = this.#options;
    return { ...fields, signature: signatureKey ? sign(fields, signatureKey) : '' };
  }

  /** Sends an envelope as it is, so that a test can repeat or alter one. */
  async post(envelope: Envelope): Promise<OpenedReply> {
    const response = await httpRequest(this.#options.url, {
      method: 'POST',
      headers: {
        authorization: `Bearer ${this.#options.token}`,
        'content-type': 'application/json; charset=utf-8',
      },
      body: JSON.stringify(envelope),
      timeoutMs: TIMEOUT_MS,
    });
    const body = await readText(response);
    if (response.statusCode !== 200) {
      throw new Error(
        `The receiver answered HTTP ${String(response.statusCode)}; the protocol always has 200`,
      );
    }
    return this.open(body);
  }

  private open(body: string): OpenedReply {
    const { code, message, data: sealed } = fieldsOf(body);
    if (typeof code !== 'string') throw new Error('The reply is not JSON with a string "code"');
    const reply = { code, message: typeof message === 'string' ? message : '' };
    if (typeof sealed !== 'string' || !sealed) return reply;
    const data = decrypt(sealed, this.#cipher);
    if (data === undefined) throw new Error("The reply's data does not decrypt with this key");
    const { id } = fieldsOf(data);
    return typeof id === 'string' ? { ...reply, data, id } : { ...reply, data };
  }
}

function fieldsOf(json: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(json);
    return isObject(value) ? value : {};
  } catch {
    return {};
  }
}
