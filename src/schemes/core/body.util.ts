import type { Request } from 'express';

/** Whether the headers announce a body, whether or not anything has read it. */
export function hasBody({ headers }: Request): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

/**
 * Whether a body is still on the wire, where a later parser could hand it to the route unverified.
 * `request.body` alone cannot tell: some applications default it to `{}`.
 */
export function hasUnparsedBody(request: Request): boolean {
  const wasRead = request.readableDidRead || request.readableEnded;
  return hasBody(request) && (!wasRead || request.body === undefined);
}

export function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
}
