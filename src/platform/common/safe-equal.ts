import { hash, timingSafeEqual } from 'node:crypto';

/** Compares in constant time. Digests are compared, so that lengths may differ and do not leak. */
export function safeEqual(left: string, right: string): boolean {
  return timingSafeEqual(digest(left), digest(right));
}

function digest(text: string): Buffer {
  return hash('sha256', text, 'buffer');
}
