import { type ExecutionContext, Logger } from '@nestjs/common';
import type { Response } from 'express';

const logger = new Logger('ResponseSigner');

/**
 * Sets `header` from the body as it leaves. The handler's return value would not do: other
 * interceptors, exception filters and Express's JSON settings all have their say after it.
 */
export function signOnSend(
  context: ExecutionContext,
  header: string,
  sign: (body: Buffer) => string,
): void {
  const response = context.switchToHttp().getResponse<Response>();
  if ('raw' in response) throw new Error('Signing a response needs Express, and this is Fastify.');
  const end = response.end.bind(response);

  response.end = (...args: unknown[]): Response => {
    response.end = end;
    try {
      if (response.headersSent) throw new Error('A streamed body follows its headers.');
      // A cache copies the headers of a 304 onto the body that it holds.
      if (response.statusCode !== 304) response.setHeader(header, sign(toBytes(args[0], args[1])));
    } catch (error) {
      // Nothing catches a throw from a stream's `end`. The client's check refuses this response.
      const route = `${context.getClass().name}.${context.getHandler().name}`;
      logger.error(`The response of ${route} was sent unsigned. ${(error as Error).message}`);
    }
    return end(...(args as Parameters<typeof end>));
  };
}

function toBytes(chunk: unknown, encoding: unknown): Buffer {
  if (typeof chunk === 'string') {
    return Buffer.from(chunk, typeof encoding === 'string' ? (encoding as BufferEncoding) : 'utf8');
  }
  return ArrayBuffer.isView(chunk)
    ? Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength)
    : Buffer.alloc(0);
}
