import { SignatureError } from '../core/signature.error.js';

const MAX_DEPTH = 32;

export function assertDepth(depth: number): void {
  if (depth > MAX_DEPTH) {
    throw new SignatureError('MALFORMED_INPUT', `The parameters nest deeper than ${MAX_DEPTH}.`);
  }
}
