import type { Envelope } from '../protocol/envelope.js';
import type { Payload } from './payload.js';

/** An authenticated, decrypted request. */
export interface IncomingMessage {
  envelope: Envelope;
  /** The event type, trimmed. */
  type: string;
  /** The message's text. */
  text: string;
}

export interface IncomingEvent<Named extends object = object> extends IncomingMessage {
  payload: Payload<Named>;
}

export interface Outcome {
  /** The reply's message, if it has one. */
  reply: string | null;
  subjectId: string | null;
  isDuplicate: boolean;
}
