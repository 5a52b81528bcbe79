// What every scheme's entry point exports.
export { MemoryReplayStore } from './memory-replay.store.js';
export type { ReplayStore } from './replay-store.interface.js';
export { SignatureError, type SignatureErrorCode } from './signature.error.js';
