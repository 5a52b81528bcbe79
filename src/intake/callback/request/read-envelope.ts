import { isUtf8 } from 'node:buffer';
import type { RawBodyRequest } from '@nestjs/common';
import type { Request, Response } from 'express';
import { isObject } from '../../../platform/common/json.js';
import type { Message } from '../../../platform/common/messages/message.js';
import { excerpt } from '../../../platform/common/text.js';
import { type Envelope, parseEnvelope, toEnvelope } from '../../../protocol/envelope.js';
import { HintedError } from '../../../protocol/hinted.error.js';
import type { OneAccessError } from '../../../protocol/oneaccess.error.js';
import type { BodyBudget } from './body.budget.js';

const UPLOAD_MS = 10_000;

/** An ordinary event is far below this, and never waits for the budget. */
const SMALL_BYTES = 16_384;

/** Reads the envelope from the socket, or from what the application's own body parser left. */
export async function readEnvelope(
  request: RawBodyRequest<Request>,
  limit: number,
  budget: BodyBudget,
): Promise<Envelope> {
  assertWithinLimit(Number(request.headers['content-length'] ?? 0), limit);
  if (!request.readableEnded) return parseAsSent(await readBody(request, limit, budget), request);
  const body: unknown = request.rawBody ?? request.body ?? '';
  if (Buffer.isBuffer(body) || typeof body === 'string') return parseEnvelope(Buffer.from(body));
  return toEnvelope(isObject(body) ? body : {});
}

export function assertWithinLimit(size: number, limit: number): void {
  if (size > limit) throw tooLarge(limit);
}

function parseAsSent(body: Buffer, { headers }: Request): Envelope {
  try {
    return parseEnvelope(body);
  } catch (error) {
    const encoding = headers['content-encoding'] ?? '';
    // A proxy may have unpacked the body and left the header, and then the fault is another.
    if (/^(identity)?$/i.test(encoding) || (isUtf8(body) && body.toString().startsWith('{')))
      throw error;
    throw new HintedError(
      '400',
      `The body is compressed (Content-Encoding: ${excerpt(encoding, 20)})`,
      { code: 'bodyCompressed' },
    );
  }
}

function readBody(request: Request, limit: number, budget: BodyBudget): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const collect = (chunk: Buffer): void => {
      const wasSmall = size <= SMALL_BYTES;
      size += chunk.length;
      if (size > limit) refuse(tooLarge(limit));
      else chunks.push(chunk);
      if (!wasSmall || size <= SMALL_BYTES || size > limit) return;
      request.pause();
      const expected = Number(request.headers['content-length'] ?? limit);
      void budget
        .admit(expected, request.res as Response)
        .catch(refuse)
        .finally(() => request.resume());
    };
    // The rest of the body flows by unread. Closing the socket could cost the sender our answer.
    const refuse = (error: OneAccessError): void => {
      clearTimeout(timer);
      request.off('data', collect);
      chunks.length = 0;
      reject(error);
    };
    const incomplete = (hint: Message): void =>
      refuse(new HintedError('400', 'The body did not arrive in full', hint));
    const timer = setTimeout(
      () => incomplete({ code: 'uploadSlow', seconds: UPLOAD_MS / 1000 }),
      UPLOAD_MS,
    );
    request.on('data', collect);
    request.on('error', () => incomplete({ code: 'uploadCut' }));
    request.on('end', () => {
      clearTimeout(timer);
      resolve(Buffer.concat(chunks));
    });
  });
}

function tooLarge(limit: number): OneAccessError {
  const message = `The body is larger than ${limit} bytes`;
  return new HintedError('400', message, { code: 'bodyTooLarge' });
}
